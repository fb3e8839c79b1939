#ifndef AGENT_COMPAT_DRIFT_H_
#define AGENT_COMPAT_DRIFT_H_

#include "agent/seek/plan.h"
#include "agent/source/cuts/cost_model.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// A released daemon's slopes are coarse, so under quotes tied plans drift from
// sweep to sweep: its own, and those that share a limit with it. That never
// ends, and no chair should wait for it to.

// For a player without noise: if `model` is made of planes, counts the drift
// among the errors of its reply, which a released chair too will then ignore.
void AllowForDrift(const CostModel& model, v1::Survey& survey);

// For a chair: whether the plans hardly move, though replies stay far from
// them.
bool IsDrifting(const Plan& plan);

}  // namespace nashd

#endif  // AGENT_COMPAT_DRIFT_H_
