nashd_library(nashd_result
  SOURCES json.cc summary.cc table.cc trace.cc
  USES nashd_game nlohmann_json::nlohmann_json)
