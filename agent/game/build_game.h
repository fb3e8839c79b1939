#ifndef AGENT_GAME_BUILD_GAME_H_
#define AGENT_GAME_BUILD_GAME_H_

#include <memory>

#include "agent/base/status.h"
#include "agent/game/game.h"
#include "nashd/v1/game.pb.h"

namespace nashd {

inline constexpr double kDefaultDelta = 0.5;

// Validates `spec` and works out all that follows from it. This is the one
// place that judges games, whether they come from a file or over the network.
// Errors are made by FaultAt.
absl::StatusOr<std::shared_ptr<const Game>> BuildGame(const v1::Game& spec);

// Validates what it can of a game whose players may have only names.
absl::Status CheckRoster(const v1::Game& spec);

// Whether a game of this coupling may have so many components in all.
absl::Status CheckProfileSize(const v1::Game& spec, int size,
                              const std::string& key);

// Validates one player's entry on its own. `key` is its path, for errors.
absl::StatusOr<Player> BuildPlayer(const v1::Player& spec,
                                   const std::string& key);
// The same for an action alone.
absl::StatusOr<Player> BuildAnyPlayer(const v1::ActionSet& action);
// Likewise for one of `action.parts`. By default it starts as near to 0 as it
// can.
absl::StatusOr<Player> BuildPart(const std::string& name,
                                 const v1::ActionSet& spec);

}  // namespace nashd

#endif  // AGENT_GAME_BUILD_GAME_H_
