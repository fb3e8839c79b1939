// At the rim of a penalty, a Hessian that was measured inside it holds on one
// side only. The chords show that, by passing far below the model. A minimum
// just inside a soft limit looks the same from afar, so each such chord is
// measured again, right beside the minimum.
//
// The cost must be exact, and all arguments must outlive the task.

#ifndef AGENT_VERIFY_PENALTY_RIM_H_
#define AGENT_VERIFY_PENALTY_RIM_H_

#include "agent/source/cuts/bundle.h"
#include "agent/verify/chords.h"

namespace nashd {

// A Hessian from inside a penalty makes every step look costly, and so every
// slope harmless. This takes out the bend along the chords that leave a rim,
// and returns whether there were any. Those that leave a kink do not count: the
// cost rises along them anyway, and each piece may curve in its own way.
Task<bool> FlattenAtRims(Surveyor& surveyor, const Chords& chords,
                         const Bundle::Reply& reply, CostModel& model);

}  // namespace nashd

#endif  // AGENT_VERIFY_PENALTY_RIM_H_
