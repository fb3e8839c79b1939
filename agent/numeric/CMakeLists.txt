nashd_library(nashd_numeric
  SOURCES action_set.cc line.cc line_search.cc noise.cc noisy_search.cc
          samples.cc study.cc
  USES absl::span Eigen3::Eigen)
