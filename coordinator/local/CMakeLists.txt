nashd_library(nashd_local
  SOURCES job.cc launcher.cc simulator.cc
  USES nashd_client nashd_file nashd_remote nashd_result nashd_methods)
