#ifndef AGENT_SOURCE_CUTS_CURVATURE_H_
#define AGENT_SOURCE_CUTS_CURVATURE_H_

#include "agent/source/cuts/cost_model.h"
#include "agent/source/cuts/surveyor.h"

// Curvature is only ever measured within one smooth piece of the cost. Taken
// across a kink it would be huge, and make every cut wrong.
namespace nashd {

struct CurvatureSurvey {
  Curvature curvature;
  // Of the widest stencil across which the cost was a parabola.
  double width = 0;
  // Where the cost bends down most; empty if it does nowhere.
  Vector concave_direction;
};

// Measures the Hessian beside `point`. That takes about 2n measurements if the
// components do not interact, and n^2 / 2 if they do. Stencils are at most
// `widest`. Nothing if kinks leave no room for that.
Task<std::optional<CurvatureSurvey>> MeasureCurvature(Surveyor& surveyor,
                                                      Vector point,
                                                      double widest);

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_CURVATURE_H_
