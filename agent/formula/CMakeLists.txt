nashd_library(nashd_formula
  SOURCES compiler.cc form.cc formula.cc lifted.cc lifting.cc linear.cc packing.cc
          statement.cc syntax.cc
  USES nashd_base nashd_numeric)
