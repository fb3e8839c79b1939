nashd_library(nashd_source
  SOURCES action_program.cc parts_source.cc
          formula/cost_scales.cc formula/formula_source.cc formula/lifted_program.cc
          cuts/bundle.cc cuts/carry_over.cc cuts/cost_model.cc
          cuts/curvature.cc cuts/curvature_update.cc cuts/cut_program.cc
          cuts/cut_source.cc cuts/cutter.cc cuts/damping.cc cuts/ellipsoid.cc
          cuts/fencing.cc cuts/hidden_rounding.cc cuts/keeper.cc cuts/placer.cc
          cuts/plan_fit.cc cuts/preparation.cc cuts/sensing.cc cuts/stencil.cc
          cuts/surveyor.cc cuts/widening.cc
  USES nashd_convex nashd_formula)
