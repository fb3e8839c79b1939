#ifndef AGENT_SOURCE_CUTS_CURVATURE_H_
#define AGENT_SOURCE_CUTS_CURVATURE_H_

#include "agent/source/cuts/cost_model.h"
#include "agent/source/cuts/surveyor.h"

// Curvature is only ever measured within one smooth piece of the cost. Taken
// across a kink it would be huge, and make every cut wrong.
namespace nashd {

struct CurvatureSurvey {
  Curvature curvature;
  // By central differences, on the widest stencil across which the cost was a
  // parabola.
  Cut cut;
  // Where the cost bends down most; empty if it does nowhere.
  Vector concave_direction;
};

// Measures the Hessian beside `point`. That takes about 2n measurements if the
// components do not interact, and n^2 / 2 if they do. Stencils are at most
// `widest`. Nothing if kinks leave no room for that.
Task<std::optional<CurvatureSurvey>> MeasureCurvature(Surveyor& surveyor,
                                                      Vector point,
                                                      double widest);

// A point that a parabola must reach, with the cost there.
struct Target {
  Vector point;
  double value = 0;
  // Beyond what rounding explains.
  double allowed_miss = 0;
};

// The same for an exact cost, on the widest stencil whose parabola reaches
// `target`. Beside a plan under a steep soft limit, most lie beyond the rim.
// Nothing if none between `narrowest` and `widest` does.
Task<std::optional<CurvatureSurvey>> MeasureCurvatureAt(Surveyor& surveyor,
                                                        Target target,
                                                        double narrowest,
                                                        double widest);

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_CURVATURE_H_
