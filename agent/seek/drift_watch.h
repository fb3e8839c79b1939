#ifndef AGENT_SEEK_DRIFT_WATCH_H_
#define AGENT_SEEK_DRIFT_WATCH_H_

#include <optional>

#include "agent/game/game.h"
#include "agent/game/measurement.h"

namespace nashd {

// Tells a cost that changes over time from one that is only noisy: it keeps an
// early measurement, and has it repeated later.
class DriftWatch {
 public:
  static constexpr int kRepeats = 5;

  // Keeps the first defined cost of an action other than 0, which no price
  // moves.
  void Note(const Request& request, absl::Span<const double> costs);
  bool can_repeat() const { return cost_.has_value(); }
  // It borrows from this object.
  Request Repeats() const;
  bool HasDrifted(absl::Span<const double> repeated) const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(profile_, action_, cost_);
  }

 private:
  Profile profile_;
  Action action_;
  std::optional<double> cost_;
};

}  // namespace nashd

#endif  // AGENT_SEEK_DRIFT_WATCH_H_
