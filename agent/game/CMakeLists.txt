nashd_library(nashd_game
  SOURCES address.cc agreement.cc build_game.cc build_limits.cc
          build_parts.cc build_topology.cc crowd.cc
          graph.cc lineup.cc market.cc private_formulas.cc shares.cc
          revision_text.cc seat.cc variable.cc weights.cc
  USES nashd_messages nashd_source absl::cord)
