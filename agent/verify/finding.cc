#include "agent/verify/finding.h"

#include <algorithm>
#include <cmath>

namespace nashd {
namespace {

// A cost that is a difference of larger terms has more rounding than its own
// size shows. Up to this part of its range, a bulge is put down to that.
constexpr double kNegligibleBulge = 1e-12;

// How fast a convex function must rise, at least, on leaving sample `edge` away
// from the samples on one side. Minus infinity if there are none.
double LeastRise(const Samples& samples, size_t edge, size_t from, size_t to) {
  const Sample& at = samples[edge];
  double rise = -HUGE_VAL;
  for (size_t k = from; k < to; ++k) {
    rise = std::max(
        rise, (at.value - samples[k].value - at.error - samples[k].error) /
                  std::abs(at.position - samples[k].position));
  }
  return rise;
}

}  // namespace

double Spread(const Line& line, const Samples& samples, double center_cost) {
  double spread = 0;
  for (const double sign : {-1, 1}) {
    const double wanted = line.origin + sign * line.scale;
    const Sample& nearest = *std::min_element(
        samples.begin(), samples.end(), [&](auto& a, auto& b) {
          const auto badness = [&](const Sample& s) {
            const double beyond = sign * (s.position - wanted);
            return std::pair(beyond < 0, std::abs(beyond));
          };
          return badness(a) < badness(b);
        });
    const double distance = std::abs(nearest.position - line.origin);
    // Shared limits may leave too little of the line to see the change.
    const double stretch =
        distance > line.scale
            ? std::pow(line.scale / distance, 2)
            : std::max(1.0,
                       std::min(line.scale, line.full_length) / line.length());
    spread = std::max(spread, std::abs(nearest.value - center_cost) * stretch);
  }
  return spread;
}

bool LooksConvex(const Samples& samples) {
  const auto [lowest, highest] =
      std::ranges::minmax(samples, {}, &Sample::value);
  for (size_t k = 1; k + 1 < samples.size(); ++k) {
    const Sample &left = samples[k - 1], &at = samples[k],
                 &right = samples[k + 1];
    const double bulge = at.value - left.value -
                         Slope(left, right) * (at.position - left.position);
    if (bulge > 2 * (at.error + std::max(left.error, right.error)) +
                    kNegligibleBulge * (highest.value - lowest.value)) {
      return false;
    }
  }
  return true;
}

ConvexFloor::ConvexFloor(const Samples& samples) {
  for (size_t k = 0; k + 1 < samples.size(); ++k) {
    const double width = samples[k + 1].position - samples[k].position;
    const double left = samples[k].value - samples[k].error,
                 right = samples[k + 1].value - samples[k + 1].error;
    // Each side's line, at the far end of the gap.
    const double left_end = left + width * LeastRise(samples, k, 0, k);
    const double right_end =
        right + width * LeastRise(samples, k + 1, k + 2, samples.size());
    double lowest =
        std::min(std::max(left, right_end), std::max(right, left_end));
    if (std::isinf(left_end) || std::isinf(right_end)) {
      lowest = std::isinf(left_end) ? std::min(right, right_end)
                                    : std::min(left, left_end);
    } else if (left > right_end && right > left_end) {
      const double part =
          (left - right_end) / ((left - right_end) + (right - left_end));
      lowest = std::min(lowest, std::lerp(left, left_end, part));
    }
    if (lowest < value) std::tie(value, gap) = std::pair(lowest, k);
  }
}

}  // namespace nashd
