nashd_program(nashd
  SOURCES attendance.cc daemon.cc links.cc main.cc meter_thread.cc ownership.cc
          play.cc
  USES nashd_cost nashd_file nashd_net nashd_node)
