nashd_library(nashd_node
  SOURCES admission.cc handover.cc node.cc opening.cc outbox.cc own_entry.cc
          participant.cc plant.cc recovery.cc roll_call.cc
  USES nashd_journal nashd_methods)
