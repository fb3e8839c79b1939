#include "agent/numeric/line.h"

#include <algorithm>
#include <cmath>

#include "agent/numeric/matrix.h"

namespace nashd {
namespace {

// Relative to its terms. A set allows as much even where the line has come far
// nearer to zero.
constexpr double kAlongRow = 3e-13;

}  // namespace

Line Line::Along(Direction direction, const ActionSet& set,
                 const Action& center, const Scale& scale) {
  const int lead = direction[0].first;
  Line line{std::move(direction), center[lead], set.min[lead], set.max[lead],
            scale.Of(center[lead], set.range(lead))};
  for (const auto& [j, weight] : line.direction) {
    if (j == lead) continue;
    line.Restrict(weight, set.max[j] - center[j]);
    line.Restrict(-weight, center[j] - set.min[j]);
  }
  if (!set.constraints.empty()) {
    const std::vector<double> way = line.Steps(set.size());
    const double size = std::max(MaxNorm(ToVector(center)), line.scale);
    for (const Constraint& row : set.constraints) {
      // A line that runs along a row may pass it by rounding. Any further, and
      // its points would be projected off it, which makes a straight cost look
      // bent.
      const Vector weights = ToVector(row.weights.List());
      const double rounding =
          row.RateAlong(way) == 0 ? kAlongRow * weights.lpNorm<1>() * size : 0;
      line.Restrict(weights.dot(ToVector(way)),
                    std::max(row.Slack(center), 0.0) + rounding);
    }
  }
  line.full_length = line.length();
  return line;
}

Line Line::OfComponent(int component, std::optional<int> partner,
                       const ActionSet& set, const Action& center,
                       const Scale& scale) {
  Direction direction = {{component, 1}};
  if (partner) direction.emplace_back(*partner, -1);
  return Along(std::move(direction), set, center, scale);
}

std::optional<Line> Line::Through(const Action& target, const ActionSet& set,
                                  const Action& center, const Scale& scale) {
  Direction direction;
  for (int j = 0; j < set.size(); ++j) {
    if (target[j] == center[j]) continue;
    direction.emplace_back(j, target[j] - center[j]);
    if (std::abs(direction.back().second) > std::abs(direction[0].second)) {
      std::swap(direction.back(), direction[0]);
    }
  }
  if (direction.empty()) return std::nullopt;
  const double longest = direction[0].second;
  double drift = 0;
  for (auto& [j, weight] : direction) drift += weight /= longest;
  if (set.sum) {
    // Rounding in a short difference would break the total far along the line.
    if (direction.size() < 2) return std::nullopt;
    direction.back().second -= drift;
  }
  return Along(std::move(direction), set, center, scale);
}

Action Line::At(double position, const ActionSet& set,
                const Action& center) const {
  Action action = center;
  for (const auto& [j, weight] : direction) {
    const double value = j == direction[0].first
                             ? position
                             : action[j] + weight * (position - origin);
    action[j] = std::clamp(value, set.min[j], set.max[j]);
  }
  set.Project(action);  // Only rounding can be off.
  return action;
}

std::vector<double> Line::Steps(int size) const {
  std::vector<double> steps(size, 0);
  for (const auto& [j, weight] : direction) steps[j] = weight;
  return steps;
}

void Line::Restrict(double rate, double slack) {
  slack = std::max(slack, 0.0);
  if (rate > 0) high = std::min(high, origin + slack / rate);
  if (rate < 0) low = std::max(low, origin + slack / rate);
}

double Room(const ActionSet& set, absl::Span<const double> action,
            int component) {
  return std::min(action[component] - set.min[component],
                  set.max[component] - action[component]);
}

}  // namespace nashd
