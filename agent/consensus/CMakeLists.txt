nashd_library(nashd_consensus
  SOURCES consensus.cc consensus_chair.cc consensus_method.cc oracle.cc
  USES nashd_seek)
