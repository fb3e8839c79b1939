#ifndef AGENT_NUMERIC_ACTION_SET_H_
#define AGENT_NUMERIC_ACTION_SET_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/types/span.h"
#include "agent/numeric/runs.h"

namespace nashd {

using Action = std::vector<double>;

// weights . action <= at_most. An equality is two of these.
struct Constraint {
  double Slack(absl::Span<const double> action) const;
  // How fast a move along `direction` uses up the slack. It is 0 if the move
  // runs along the constraint, but for the rounding in its direction.
  double RateAlong(absl::Span<const double> direction) const;

  bool operator==(const Constraint&) const = default;

  // One for each component, and not all 0.
  Runs weights;
  double at_most = 0;
};

// The actions open to one player: a box, optionally cut by a fixed total and by
// linear constraints. It must not be empty.
struct ActionSet {
  int size() const { return static_cast<int>(min.size()); }
  double range(int component) const { return max[component] - min[component]; }

  // Bounds hold exactly, and the rest up to rounding.
  bool Contains(absl::Span<const double> action) const;
  // Moves `action` to the nearest point of the set. One inside is left as is.
  void Project(std::span<double> action) const;
  // The point that is equally far along every component's range, or the
  // nearest that meets the constraints.
  Action Middle() const;
  // The components that bounds and total let move at all.
  std::vector<int> FreeComponents() const;
  // At most; constraints may leave fewer.
  int Dimensions() const;
  // Whether it is no more than the range of one component.
  bool IsInterval() const;
  // Whether the bounds let any component be below 0.
  bool CanBeNegative() const;

  bool operator==(const ActionSet&) const = default;

  std::vector<double> min, max;
  std::optional<double> sum;
  // Private, so only a Seat's set has any.
  std::vector<Constraint> constraints;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_ACTION_SET_H_
