#ifndef AGENT_NUMERIC_LINE_H_
#define AGENT_NUMERIC_LINE_H_

#include <optional>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "agent/numeric/action_set.h"
#include "agent/numeric/scale.h"

namespace nashd {

// The part inside the action set of a straight line through a player's action.
// A position on it is the value of the direction's first component.
struct Line {
  using Direction = std::vector<std::pair<int, double>>;

  // The first weight of `direction` must be 1.
  static Line Along(Direction direction, const ActionSet& set,
                    const Action& center, const Scale& scale);
  // Moves one component, and `partner` the other way to keep the total.
  static Line OfComponent(int component, std::optional<int> partner,
                          const ActionSet& set, const Action& center,
                          const Scale& scale);
  // Nothing if `target` is the center.
  static std::optional<Line> Through(const Action& target, const ActionSet& set,
                                     const Action& center, const Scale& scale);

  Action At(double position, const ActionSet& set, const Action& center) const;
  // The direction, with a weight for each of `size` components.
  std::vector<double> Steps(int size) const;
  // Shortens the line to where `rate * (position - origin) <= slack`.
  void Restrict(double rate, double slack);
  double length() const { return high - low; }
  // Whether it is long enough to tell positions apart.
  bool IsUsable() const { return length() > 1e-11 * scale; }

  Direction direction;
  // The center's position, and the two ends.
  double origin = 0, low = 0, high = 0;
  // What tolerances along it are relative to.
  double scale = 1;
  // Its length before any Restrict from outside.
  double full_length = 0;
};

// How far a component can move both ways.
double Room(const ActionSet& set, absl::Span<const double> action,
            int component);

}  // namespace nashd

#endif  // AGENT_NUMERIC_LINE_H_
