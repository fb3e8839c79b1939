// At the rim of a penalty, a Hessian that was measured inside it holds on one
// side only. The chords show that, by passing far below the model. A minimum
// just inside a soft limit looks the same from afar, so each such chord is
// measured again, right beside the minimum.
//
// The cost must be exact, and all arguments must outlive the tasks.

#ifndef AGENT_VERIFY_PENALTY_RIM_H_
#define AGENT_VERIFY_PENALTY_RIM_H_

#include "agent/source/cuts/bundle.h"
#include "agent/verify/chords.h"

namespace nashd {

// Whether the minimum is at a rim, along a chord on which the model curves by
// more than `least_curvature`.
Task<bool> IsAtRim(Surveyor& surveyor, const Chords& chords,
                   double least_curvature, const Bundle::Reply& reply,
                   const CostModel& model);

// A steep penalty's Hessian makes every step look costly, and so every slope
// harmless. At its rim, this lowers it to suit the chords, and returns true.
// `reach` is the action's size in the frame's units.
Task<bool> DropPenaltysCurvature(Surveyor& surveyor, const Chords& chords,
                                 double reach, const Bundle::Reply& reply,
                                 CostModel& model);

}  // namespace nashd

#endif  // AGENT_VERIFY_PENALTY_RIM_H_
