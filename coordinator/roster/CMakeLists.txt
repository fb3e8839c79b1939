nashd_library(nashd_roster
  SOURCES revisions.cc roster.cc
  USES nashd_game)
