nashd_library(nashd_clearing
  SOURCES chair_side.cc clearing_member.cc clearing_planner.cc player_side.cc
          readings.cc shared_iterate.cc working_set.cc
  USES nashd_coupling)
