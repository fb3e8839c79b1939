nashd_program(nashctl
  SOURCES check.cc main.cc solve.cc status.cc
  USES nashd_launcher)
