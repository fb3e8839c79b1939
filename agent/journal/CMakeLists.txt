nashd_library(nashd_journal
  SOURCES disk.cc journal.cc
  USES nashd_base)
