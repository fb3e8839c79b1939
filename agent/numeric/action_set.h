#ifndef AGENT_NUMERIC_ACTION_SET_H_
#define AGENT_NUMERIC_ACTION_SET_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/types/span.h"

namespace nashd {

using Action = std::vector<double>;

// The actions open to one player: a box, optionally cut by a fixed total.
struct ActionSet {
  int size() const { return static_cast<int>(min.size()); }
  double range(int component) const { return max[component] - min[component]; }

  // Bounds hold exactly, and the total up to rounding.
  bool Contains(absl::Span<const double> action) const;
  // Moves `action` to the nearest point of the set. One inside is left as is.
  void Project(std::span<double> action) const;
  // The point that is equally far along every component's range.
  Action Middle() const;
  // The components that can move at all; none if the set is a single point.
  std::vector<int> FreeComponents() const;
  int Dimensions() const;

  bool operator==(const ActionSet&) const = default;

  std::vector<double> min, max;
  std::optional<double> sum;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_ACTION_SET_H_
