nashd_library(nashd_cost
  SOURCES command_backend.cc constraints.cc expression_backend.cc
          formula.cc json_protocol.cc linear_formula.cc meter.cc
          process_backend.cc variable.cc
  USES nashd_game PkgConfig::muparser nlohmann_json::nlohmann_json)
