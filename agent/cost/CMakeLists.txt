nashd_library(nashd_cost
  SOURCES build_seat.cc command_backend.cc expression.cc expression_backend.cc
          fmu_backend.cc headers.cc json_protocol.cc meter.cc process_backend.cc
          plans.cc simulation_cache.cc
  USES nashd_fmu nashd_game nlohmann_json::nlohmann_json)
