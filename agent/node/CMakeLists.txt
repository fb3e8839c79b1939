nashd_library(nashd_node
  SOURCES node.cc outbox.cc
  USES nashd_seek)
