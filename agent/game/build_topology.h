#ifndef AGENT_GAME_BUILD_TOPOLOGY_H_
#define AGENT_GAME_BUILD_TOPOLOGY_H_

#include <string>

#include "agent/base/status.h"
#include "agent/game/game.h"
#include "nashd/v1/game.pb.h"

namespace nashd {

// Sets the graph of a game that has its players, and the weights if `spec`
// gives them. Refuses a graph in which someone cannot be reached.
absl::Status AddTopology(const v1::Topology& spec, Game& game);

// The same for a game of some of the players of `whole`: its shape, or what is
// left of its edges. Where that will not do, the default.
absl::Status AddTopologyAround(const v1::Topology& spec, const Game& whole,
                               Game& game);

// The number of the player that the game refers to at `key`.
absl::StatusOr<int> FindPlayer(const Game& game, const std::string& name,
                               const std::string& key);

}  // namespace nashd

#endif  // AGENT_GAME_BUILD_TOPOLOGY_H_
