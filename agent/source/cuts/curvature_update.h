#ifndef AGENT_SOURCE_CUTS_CURVATURE_UPDATE_H_
#define AGENT_SOURCE_CUTS_CURVATURE_UPDATE_H_

#include "agent/source/cuts/cost_model.h"
#include "agent/source/cuts/surveyor.h"

namespace nashd {

// Checks the Hessian along `direction` from a fresh cut, for two measurements.
// If it is wrong, a second stencil gives a quasi-Newton update. Returns whether
// it was. If the Hessian `varies`, a check that fails is repeated closer by.
Task<bool> UpdateCurvature(Surveyor& surveyor, const Cut& cut, Vector direction,
                           bool varies, Curvature& curvature);

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_CURVATURE_UPDATE_H_
