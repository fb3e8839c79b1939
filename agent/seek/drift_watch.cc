#include "agent/seek/drift_watch.h"

#include "agent/numeric/undefined.h"

namespace nashd {
namespace {

// Normal noise moves the first cost this many times the repeats' range away
// about once in 100,000 times.
constexpr double kRangesOfDrift = 10;
// Less than this part of the cost is the backend's own rounding.
constexpr double kLeastDrift = 1e-12;

}  // namespace

void DriftWatch::Note(const Request& request, absl::Span<const double> costs) {
  for (size_t k = 0;
       k < request.actions.size() && !cost_ && !request.wants_gradient; ++k) {
    const Action& action = request.actions[k];
    if (!IsDefined(costs[k]) ||
        std::ranges::count(action, 0.0) == std::ssize(action))
      continue;
    profile_.assign(request.profile.begin(), request.profile.end());
    action_ = action;
    cost_ = costs[k];
  }
}

Request DriftWatch::Repeats() const {
  return {.profile = profile_, .actions = std::vector(kRepeats, action_)};
}

bool DriftWatch::HasDrifted(absl::Span<const double> repeated) const {
  const auto [low, high] = std::ranges::minmax(repeated);
  return IsDefined(high) &&
         std::max(low - *cost_, *cost_ - high) >
             kRangesOfDrift * (high - low) + kLeastDrift * std::abs(high);
}

}  // namespace nashd
