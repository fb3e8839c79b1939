nashd_library(nashd_numeric
  SOURCES action_set.cc affine.cc footing.cc frame.cc gauge.cc line.cc line_search.cc
          low_rank_system.cc matrix.cc noise.cc noisy_search.cc polytope.cc
          parts.cc quadratic_program.cc runs.cc samples.cc sparse.cc study.cc
  USES absl::span Eigen3::Eigen)
