nashd_library(nashd_bids
  SOURCES bid.cc bid_planner.cc coupling_fit.cc line_reply.cc
          line_source.cc line_sweep.cc
  USES nashd_seek)
