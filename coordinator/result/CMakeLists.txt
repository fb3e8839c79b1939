nashd_library(nashd_result
  SOURCES csv.cc json.cc summary.cc table.cc
  USES nashd_seek nlohmann_json::nlohmann_json)
