nashd_library(nashd_reply
  SOURCES best_reply_chair.cc best_reply_method.cc crowd_chair.cc crowd_method.cc
          leap.cc program_sweep.cc replier.cc reply_chair.cc shortfall.cc
  USES nashd_clearing nashd_compat)
