#ifndef AGENT_GAME_BUILD_LIMITS_H_
#define AGENT_GAME_BUILD_LIMITS_H_

#include "agent/base/status.h"
#include "agent/game/game.h"
#include "nashd/v1/game.pb.h"

namespace nashd {

// What can be checked of the shared limits without the action sets.
absl::Status CheckLimitNames(const v1::Game& spec, const Game& game);

// Sets the limits of a game that has its players and method. Refuses, by name,
// limits that no actions can meet; in a large game that clears, only those that
// are plainly so on their own.
absl::Status AddLimits(const v1::Game& spec, Game& game);

// The limits that `profile` exceeds, as in "'feeder' by 2.5"; or "".
std::string DescribeExcess(absl::Span<const Limit> limits,
                           absl::Span<const double> profile);

}  // namespace nashd

#endif  // AGENT_GAME_BUILD_LIMITS_H_
