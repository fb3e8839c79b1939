#include "agent/numeric/action_set.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "agent/numeric/polytope.h"

namespace nashd {
namespace {

double Total(absl::Span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// How far a total of these values may be off by rounding alone.
double Rounding(absl::Span<const double> values) {
  double magnitude = 0;
  for (const double value : values) magnitude += std::abs(value);
  return 4e-15 * magnitude;
}

// The shift that, applied to all components before clipping, meets the total.
double ShiftToSum(const ActionSet& set, absl::Span<const double> action) {
  double low = 0, high = 0;
  for (int j = 0; j < set.size(); ++j) {
    low = std::min(low, set.min[j] - action[j]);
    high = std::max(high, set.max[j] - action[j]);
  }
  for (int halving = 0; halving < 100; ++halving) {
    const double shift = std::midpoint(low, high);
    double total = 0;
    for (int j = 0; j < set.size(); ++j) {
      total += std::clamp(action[j] + shift, set.min[j], set.max[j]);
    }
    (total < *set.sum ? low : high) = shift;
  }
  return high;
}

// Hands what the total lacks to the components, those off their bounds first.
void SpreadRemainder(const ActionSet& set, std::span<double> action) {
  for (const bool may_leave_bound : {false, true}) {
    for (int j = 0; j < set.size(); ++j) {
      const double remainder = *set.sum - Total(action);
      if (std::abs(remainder) <= Rounding(action)) return;
      if (may_leave_bound ||
          (set.min[j] < action[j] && action[j] < set.max[j])) {
        action[j] = std::clamp(action[j] + remainder, set.min[j], set.max[j]);
      }
    }
  }
}

bool MeetsConstraints(const ActionSet& set, absl::Span<const double> action) {
  // Relative to a constraint's terms. It leaves room for the rounding of a
  // quadratic program, and of mending the total after it.
  constexpr double kRounding = 1e-11;
  if (set.constraints.empty()) return true;
  double largest = 0;
  for (int j = 0; j < set.size(); ++j) {
    largest = std::max(
        {largest, std::abs(action[j]), std::min(set.range(j), 1.0) / 10});
  }
  return std::ranges::all_of(set.constraints, [&](const Constraint& row) {
    const std::vector<double> weights = row.weights.List();
    double excess = -row.at_most, magnitude = std::abs(row.at_most);
    for (int j = 0; j < set.size(); ++j) {
      excess += weights[j] * action[j];
      magnitude += std::abs(weights[j]) * largest;
    }
    return excess <= kRounding * magnitude;
  });
}

void ProjectOntoBoxAndSum(const ActionSet& set, std::span<double> action) {
  // A total that is only off by rounding must not lift anything off a bound.
  const bool must_shift =
      set.sum && std::abs(Total(action) - *set.sum) > 1e3 * Rounding(action);
  bool is_in_box = true;
  for (int j = 0; j < set.size(); ++j)
    is_in_box = is_in_box && set.min[j] <= action[j] && action[j] <= set.max[j];
  const double shift =
      must_shift || (set.sum && !is_in_box) ? ShiftToSum(set, action) : 0;
  for (int j = 0; j < set.size(); ++j)
    action[j] = std::clamp(action[j] + shift, set.min[j], set.max[j]);
  if (set.sum) SpreadRemainder(set, action);
}

}  // namespace

double Constraint::Slack(absl::Span<const double> action) const {
  return at_most - ToVector(weights.List()).dot(ToVector(action));
}

double Constraint::RateAlong(absl::Span<const double> direction) const {
  // A direction from the difference of two near actions has about seven digits.
  constexpr double kParallel = 1e-7;
  const Vector normal = ToVector(weights.List()), way = ToVector(direction);
  const double rate = normal.dot(way);
  return std::abs(rate) > kParallel * normal.norm() * way.norm() ? rate : 0;
}

bool ActionSet::Contains(absl::Span<const double> action) const {
  if (action.size() != min.size()) return false;
  for (int j = 0; j < size(); ++j) {
    if (!(min[j] <= action[j] && action[j] <= max[j])) return false;
  }
  return (!sum || std::abs(Total(action) - *sum) <= Rounding(action)) &&
         MeetsConstraints(*this, action);
}

void ActionSet::Project(std::span<double> action) const {
  // From far away, each pass gains about thirteen of at most a hundred digits.
  constexpr int kMostPasses = 10;
  for (int pass = 0; pass < kMostPasses && !Contains(action); ++pass) {
    if (constraints.empty()) return ProjectOntoBoxAndSum(*this, action);
    ProjectOntoPolytope(*this, action);
    for (int j = 0; j < size(); ++j)
      action[j] = std::clamp(action[j], min[j], max[j]);
    if (sum) SpreadRemainder(*this, action);
  }
}

Action ActionSet::Middle() const {
  const double room = Total(max) - Total(min);
  const double share = sum && room > 0 ? (*sum - Total(min)) / room : 0.5;
  Action middle(size());
  for (int j = 0; j < size(); ++j) middle[j] = std::lerp(min[j], max[j], share);
  Project(middle);
  return middle;
}

std::vector<int> ActionSet::FreeComponents() const {
  std::vector<int> free;
  for (int j = 0; j < size(); ++j) {
    if (range(j) > 0) free.push_back(j);
  }
  if (sum && (free.size() < 2 || *sum <= Total(min) + Rounding(min) ||
              *sum >= Total(max) - Rounding(max))) {
    free.clear();
  }
  return free;
}

int ActionSet::Dimensions() const {
  const int free = static_cast<int>(FreeComponents().size());
  return sum && free > 0 ? free - 1 : free;
}

bool ActionSet::CanBeNegative() const { return std::ranges::min(min) < 0; }

bool ActionSet::IsInterval() const {
  return constraints.empty() && FreeComponents().size() <= 1;
}

}  // namespace nashd
