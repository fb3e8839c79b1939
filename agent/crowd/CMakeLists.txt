nashd_library(nashd_crowd
  SOURCES clearing.cc crowd_chair.cc crowd_method.cc member.cc total_fit.cc
  USES nashd_reply)
