#ifndef AGENT_COST_BUILD_SEAT_H_
#define AGENT_COST_BUILD_SEAT_H_

#include <memory>

#include "agent/base/status.h"
#include "agent/game/seat.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

// The player's seat, with its plans, and with its cost if that can be read.
// Fails as BuildPlans.
absl::StatusOr<Seat> BuildSeat(std::shared_ptr<const Game> game, int self,
                               const local::Cost& cost);

}  // namespace nashd

#endif  // AGENT_COST_BUILD_SEAT_H_
