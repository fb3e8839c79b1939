#include "agent/verify/finding.h"

#include <algorithm>
#include <cmath>

namespace nashd {
namespace {

// A cost that is a difference of larger terms has more rounding than its own
// size shows. Up to this part of its range, a bulge is put down to that.
constexpr double kNegligibleBulge = 1e-12;
// A sample that is nearer to the best one than this part of the scale may be on
// the other side of the true minimum, and says nothing of how the cost rises.
constexpr double kNearestTelling = 1e-4;
// A cost that gets this many times steeper than a parabola has met a wall.
constexpr double kWall = 30;
// Each term of a bound is a sum of a few measured values, which round by this
// many times the uncertainty of a gain.
constexpr double kRoundingPerTerm = 8;

double WellApart(const Line& line) {
  return 0.01 * std::min(line.scale, line.full_length);
}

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

double Finding::RoundingInBound() const {
  return kRoundingPerTerm * bound_terms * uncertainty;
}

const Sample& Lowest(const Samples& samples) {
  return *std::ranges::min_element(samples, {}, &Sample::value);
}

double Spread(const Line& line, const Samples& samples) {
  const Sample& best = Lowest(samples);
  const double reach = std::min(line.scale, line.full_length);
  const auto part = [&](size_t k) {
    return std::min(std::abs(samples[k].position - best.position) / reach, 1.0);
  };
  const auto rise = [&](size_t k) {
    return samples[k].value - best.value + samples[k].error + best.error;
  };
  const auto as_parabola = [&](size_t k) {
    return rise(k) / part(k) / part(k);
  };
  double spread = HUGE_VAL;
  for (size_t k = 0; k < samples.size(); ++k) {
    if (part(k) < kNearestTelling) continue;
    // Before a wall, nothing shows that it is a parabola and not a slope.
    const size_t next = samples[k].position < best.position ? k - 1 : k + 1;
    const bool is_before_wall =
        next < samples.size() && as_parabola(next) > kWall * as_parabola(k);
    spread = std::min(spread, as_parabola(k) * (is_before_wall ? part(k) : 1));
  }
  return std::isinf(spread) ? 0 : spread;
}

bool IsLevel(const Line& line, const Samples& samples) {
  const Sample& best = Lowest(samples);
  return std::ranges::any_of(samples, [&](const Sample& sample) {
    return !IsBelow(best, sample) &&
           std::abs(sample.position - best.position) >= WellApart(line);
  });
}

int CountPlateaus(const Line& line, const Samples& samples, double price) {
  const auto ties = [&](const Sample& a, const Sample& b) {
    return std::abs(b.value - a.value - price * (b.position - a.position)) <=
           a.error + b.error;
  };
  int count = 0;
  for (size_t first = 0, last = 0; first < samples.size(); first = ++last) {
    while (last + 1 < samples.size() && ties(samples[first], samples[last + 1]))
      ++last;
    if (last >= first + 2 &&
        samples[last].position - samples[first].position >= WellApart(line))
      ++count;
  }
  return count;
}

bool LooksConvex(const Samples& samples) {
  // The median, since a penalty must not excuse a bulge.
  std::vector<double> values;
  for (const Sample& sample : samples) values.push_back(sample.value);
  std::ranges::sort(values);
  const double range = values[values.size() / 2] - values[0];
  for (size_t k = 1; k + 1 < samples.size(); ++k) {
    const Sample &left = samples[k - 1], &at = samples[k],
                 &right = samples[k + 1];
    const double bulge = at.value - left.value -
                         Slope(left, right) * (at.position - left.position);
    // In a steep penalty, the rounding of the action counts too.
    const double shift = RoundingError(4 * at.position * Slope(left, right), 0);
    if (bulge > 2 * (at.error + std::max(left.error, right.error)) + shift +
                    kNegligibleBulge * range) {
      return false;
    }
  }
  return true;
}

ConvexFloor::ConvexFloor(const Samples& samples, double low, double high) {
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
  const size_t last = samples.size() - 1;
  const Sample &front = samples.front(), &back = samples.back();
  value = std::min(
      {value,
       front.value - front.error +
           (front.position - low) * LeastRise(samples, 0, 1, last + 1),
       back.value - back.error +
           (high - back.position) * LeastRise(samples, last, 0, last)});
}

}  // namespace nashd
