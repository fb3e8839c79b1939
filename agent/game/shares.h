#ifndef AGENT_GAME_SHARES_H_
#define AGENT_GAME_SHARES_H_

#include <vector>

#include "agent/base/status.h"
#include "agent/game/game.h"

namespace nashd {

// For each of the player's components: 1 if more of it uses more of the shared
// limits, -1 if less does, and 0 if neither does or both do.
std::vector<int> ShareDirections(const Game& game, int player);

// The corner of `set` that uses most of the limits. Components without a
// direction are as near to `otherwise` as the bounds allow.
Action MostUsing(const ActionSet& set, const std::vector<int>& directions,
                 Action otherwise);

// Refuses, by name, limits under which neither the old nor the new value of
// some component need be safe to hold meanwhile. Errors are made by FaultAt.
absl::Status CheckSafeHandover(const Game& game);

}  // namespace nashd

#endif  // AGENT_GAME_SHARES_H_
