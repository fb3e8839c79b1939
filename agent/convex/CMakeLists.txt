nashd_library(nashd_convex
  SOURCES complementarity.cc dense_system.cc iterate.cc minimize.cc program.cc
          sparse_system.cc
  USES nashd_numeric)
