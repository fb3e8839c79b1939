#ifndef AGENT_NUMERIC_SCALE_H_
#define AGENT_NUMERIC_SCALE_H_

#include <algorithm>
#include <cmath>

#include "absl/types/span.h"

namespace nashd {

// The root mean square.
inline double TypicalSize(absl::Span<const double> values) {
  double squares = 0;
  for (const double value : values) squares += value * value;
  return std::sqrt(squares / static_cast<double>(values.size()));
}

// What tolerances on one player's action are relative to. That is a component's
// own size, except near zero, where typical sizes and the range stand in.
class Scale {
 public:
  // All players' typical size counts only up to a point, or one with a huge
  // action would blur everyone else's.
  explicit Scale(absl::Span<const double> action, double typical_of_all = 0)
      : floor_(std::max({0.1 * TypicalSize(action),
                         std::min(0.1 * typical_of_all, 1.0), 1e-3})) {}

  // Positive for any component with a range.
  double Of(double value, double range) const {
    return std::max(std::min(std::abs(value), 1e3 * range),
                    std::min(floor_, 0.01 * range));
  }

 private:
  double floor_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_SCALE_H_
