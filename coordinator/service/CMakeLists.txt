nashd_program(nashd-coordinator
  SOURCES coordinator.cc main.cc monitor.cc
  USES nashd_http nashd_journal nashd_net nashd_roster nashd_web)
