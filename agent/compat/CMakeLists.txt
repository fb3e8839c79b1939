nashd_library(nashd_compat
  SOURCES auction.cc auction_planner.cc crowd_auction.cc crowd_planner.cc
          crowd_quote.cc drift.cc newton_step.cc quoter.cc
  USES nashd_coupling)
