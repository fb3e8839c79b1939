nashd_library(nashd_seek
  SOURCES best_reply_chair.cc bid.cc chair.cc consensus.cc consensus_chair.cc
          coupling_fit.cc describe.cc line.cc line_scan.cc line_search.cc
          message_check.cc noise.cc noisy_search.cc oracle.cc pivot.cc
          planner.cc
          samples.cc seeker.cc snapshot.cc
          study.cc sweep.cc verification.cc
  USES nashd_game)
