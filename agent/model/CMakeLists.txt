nashd_library(nashd_model
  SOURCES bundle.cc cost_model.cc curvature.cc cutter.cc ellipsoid.cc
          fencing.cc keeper.cc
          placer.cc preparation.cc stencil.cc surveyor.cc
  USES nashd_numeric)
