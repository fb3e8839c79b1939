#ifndef AGENT_COST_PLANS_H_
#define AGENT_COST_PLANS_H_

#include <optional>

#include "agent/base/status.h"
#include "agent/formula/lifted.h"
#include "agent/game/variable.h"
#include "agent/numeric/parts.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

// What a player may choose, by its action, its parts and its own constraints.
struct Plans {
  ActionSet set;
  Action start;
  std::optional<Parts> parts;
  // The same set, in sparse rows.
  Lifted lifted;
};

// Fails with BadInput, naming file and line, if anything of that is malformed,
// or if it leaves no plan.
absl::StatusOr<Plans> BuildPlans(const Player& player, const local::Cost& cost);

// Where the player's own share of `variable` begins among those of its lifted
// set.
int FirstVariableOf(const Variable& variable, const Lifted& set);

}  // namespace nashd

#endif  // AGENT_COST_PLANS_H_
