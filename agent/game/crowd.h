#ifndef AGENT_GAME_CROWD_H_
#define AGENT_GAME_CROWD_H_

#include "agent/base/status.h"
#include "agent/game/game.h"

// Games with `coupling: total`.
namespace nashd {

// Makes a crowd of a game that has its players, method and limits. Errors are
// made by FaultAt.
absl::Status MakeCrowd(Game& game);

// Whether a row is one on the total, in a game whose actions are of one size.
bool WeighsAllAlike(const Limit& row, const Game& game);

// The game of two that a member measures in: itself, and the sum of the others.
// It has no limits. `crowd` must outlive it.
Game ViewOf(const Game& crowd, int member);

// The profile of that game, given the total of all actions.
Profile ProfileInView(const Game& view, absl::Span<const double> action,
                      absl::Span<const double> total);

}  // namespace nashd

#endif  // AGENT_GAME_CROWD_H_
