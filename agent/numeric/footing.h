#ifndef AGENT_NUMERIC_FOOTING_H_
#define AGENT_NUMERIC_FOOTING_H_

#include <vector>

#include "agent/numeric/action_set.h"

namespace nashd {

// Where to look for a defined cost if there is none at `action`, in batches:
// right beside it, across the set, on every scale from its corners and from
// zero, and across it again more finely. All are in the set.
std::vector<std::vector<Action>> FootingCandidates(const ActionSet& set,
                                                   const Action& action);

// The action of `set` that is nearest to being `part` of the way from the lower
// bounds to the upper ones.
Action OnDiagonal(const ActionSet& set, double part);

}  // namespace nashd

#endif  // AGENT_NUMERIC_FOOTING_H_
