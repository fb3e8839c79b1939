#ifndef AGENT_NUMERIC_SCALE_H_
#define AGENT_NUMERIC_SCALE_H_

#include <algorithm>
#include <cmath>

#include "absl/types/span.h"

namespace nashd {

// What tolerances on actions are relative to. That is a component's own size,
// except near zero, where the profile's typical size and the range stand in.
class Scale {
 public:
  explicit Scale(absl::Span<const double> profile) {
    double squares = 0;
    for (const double value : profile) squares += value * value;
    const double typical =
        std::sqrt(squares / static_cast<double>(profile.size()));
    floor_ = std::max(0.1 * typical, 1e-3);
  }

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
