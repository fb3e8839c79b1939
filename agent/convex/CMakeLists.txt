nashd_library(nashd_convex
  SOURCES complementarity.cc iterate.cc newton_system.cc program.cc
  USES nashd_numeric)
