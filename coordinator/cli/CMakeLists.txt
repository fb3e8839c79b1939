nashd_program(nashctl
  SOURCES apply.cc certs.cc check.cc compose.cc main.cc order.cc solve.cc status.cc
  USES nashd_local nashd_web)
