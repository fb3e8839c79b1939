nashd_library(nashd_simulator
  SOURCES job.cc simulator.cc
  USES nashd_cost nashd_file nashd_result nashd_seek)
nashd_library(nashd_launcher
  SOURCES launcher.cc
  USES nashd_client nashd_simulator)
