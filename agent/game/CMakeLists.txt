nashd_library(nashd_game
  SOURCES action_set.cc address.cc agreement.cc build_game.cc build_limits.cc
          build_topology.cc
          graph.cc market.cc weights.cc
  USES nashd_base nashd_messages absl::cord Eigen3::Eigen)
