nashd_library(nashd_verify
  SOURCES line_scan.cc verification.cc
  USES nashd_game)
