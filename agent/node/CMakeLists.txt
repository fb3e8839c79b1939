nashd_library(nashd_node
  SOURCES node.cc outbox.cc recovery.cc
  USES nashd_journal nashd_methods)
