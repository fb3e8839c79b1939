nashd_library(nashd_reply
  SOURCES best_reply_chair.cc best_reply_method.cc bid.cc coupling_fit.cc
          pivot.cc planner.cc sweep.cc
  USES nashd_seek)
