nashd_program(nashctl
  SOURCES apply.cc certs.cc check.cc check_fmu.cc compose.cc luggage.cc main.cc
          order.cc solve.cc status.cc
  USES nashd_local nashd_web)
