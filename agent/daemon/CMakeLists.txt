nashd_program(nashd
  SOURCES announcer.cc attendance.cc courier.cc daemon.cc front_desk.cc links.cc
          main.cc measurer.cc meter_thread.cc own_file.cc ownership.cc play.cc
  USES nashd_file nashd_http nashd_node nashd_remote)
