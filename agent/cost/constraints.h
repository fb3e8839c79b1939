#ifndef AGENT_COST_CONSTRAINTS_H_
#define AGENT_COST_CONSTRAINTS_H_

#include <memory>

#include "agent/base/status.h"
#include "agent/game/seat.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

// The rows of a player's own constraints. Fails with BadInput, naming file and
// line, if one is malformed or if they leave no action.
absl::StatusOr<std::vector<Constraint>> BuildConstraints(
    const Player& player, const local::Cost& cost);

// The player's seat, with those.
absl::StatusOr<Seat> BuildSeat(std::shared_ptr<const Game> game, int self,
                               const local::Cost& cost);

}  // namespace nashd

#endif  // AGENT_COST_CONSTRAINTS_H_
