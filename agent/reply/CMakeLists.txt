nashd_library(nashd_reply
  SOURCES auction.cc best_reply_chair.cc best_reply_method.cc bid.cc
          bid_planner.cc coupling_fit.cc interaction.cc line_sweep.cc
          model_planner.cc modeller.cc newton_step.cc leap.cc
          replier.cc reply_chair.cc shortfall.cc
  USES nashd_seek)
