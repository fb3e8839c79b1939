nashd_library(nashd_formula
  SOURCES compiler.cc formula.cc linear.cc packing.cc syntax.cc
  USES nashd_base absl::span)
