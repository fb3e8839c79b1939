nashd_library(nashd_cost
  SOURCES command_backend.cc constraints.cc expression_backend.cc
          json_protocol.cc meter.cc process_backend.cc
  USES nashd_game nlohmann_json::nlohmann_json)
