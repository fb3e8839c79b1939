nashd_library(nashd_methods
  SOURCES methods.cc
  USES nashd_consensus nashd_reply)
