nashd_program(nashd
  SOURCES announcer.cc attendance.cc daemon.cc links.cc main.cc meter_thread.cc ownership.cc
          play.cc
  USES nashd_file nashd_http nashd_node nashd_remote)
