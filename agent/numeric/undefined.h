#ifndef AGENT_NUMERIC_UNDEFINED_H_
#define AGENT_NUMERIC_UNDEFINED_H_

#include <cmath>

namespace nashd {

// The cost of an action that cannot be taken, because the backend has no figure
// for it. All other costs are finite.
inline constexpr double kUndefined = HUGE_VAL;

inline bool IsDefined(double cost) { return cost != kUndefined; }

}  // namespace nashd

#endif  // AGENT_NUMERIC_UNDEFINED_H_
