#ifndef AGENT_GAME_MEASUREMENT_H_
#define AGENT_GAME_MEASUREMENT_H_

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "agent/numeric/parts.h"

namespace nashd {

// What one player asks its backend: its cost for each of `actions`, while the
// others play their part of `profile`.
struct Request {
  int ExpectedValues() const {
    return static_cast<int>(wants_gradient ? actions[0].size()
                                           : actions.size());
  }

  // That of the plan with this index.
  Action NetAt(size_t index) const {
    return parts ? parts->NetOf(actions[index]) : actions[index];
  }

  // Absent when the measurements only verify a result.
  std::optional<int64_t> round;
  // Borrowed from whoever made the request.
  absl::Span<const double> profile;
  std::vector<Action> actions;
  // Asks instead for the gradient at the single action.
  bool wants_gradient = false;
  // The measurements left in the budget, which retries must not exceed.
  int64_t allowance = std::numeric_limits<int64_t>::max();
  // When the run began, in milliseconds since 1970.
  std::optional<int64_t> as_of;
  // If the player has any, `actions` are plans of these.
  std::shared_ptr<const Parts> parts;
};

}  // namespace nashd

#endif  // AGENT_GAME_MEASUREMENT_H_
