nashd_library(nashd_coupling
  SOURCES interaction.cc total_fit.cc
  USES nashd_bids)
