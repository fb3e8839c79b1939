nashd_library(nashd_seek
  SOURCES chair.cc consensus.cc consensus_chair.cc describe.cc line.cc
          line_scan.cc line_search.cc message_check.cc noise.cc oracle.cc
          samples.cc seeker.cc study.cc verification.cc
  USES nashd_game)
