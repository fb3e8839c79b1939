nashd_library(nashd_game
  SOURCES address.cc agreement.cc build_game.cc build_limits.cc
          build_topology.cc
          graph.cc market.cc weights.cc
  USES nashd_base nashd_messages nashd_numeric absl::cord)
