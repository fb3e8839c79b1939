#include "agent/source/cuts/hidden_rounding.h"

#include <cmath>

#include "agent/numeric/samples.h"

namespace nashd {
namespace {

// This many samples lie this far from the center, where the terms are large,
// and so near each other that no curvature shows between them.
constexpr int kSamples = 7;
constexpr double kDistance = 0.3, kSpacing = 1e-9;
// The corners of the set round by this many times their deviation.
constexpr double kCornerDeviations = 20;

}  // namespace

Task<double> GaugeHiddenRounding(Surveyor& surveyor, Vector center) {
  const Frame& frame = surveyor.frame();
  if (frame.flat_normals().empty() || !frame.set().CanBeNegative()) co_return 0;
  const Vector base = surveyor.Beside(center, kDistance, kDistance);
  const Vector way = kSpacing * surveyor.RandomDirection();
  if (frame.Room(base, way) < kSamples) co_return 0;
  Matrix points(base.size(), kSamples);
  for (int k = 0; k < kSamples; ++k) points.col(k) = base + k * way;
  const Vector values = co_await surveyor.Values(points);
  const Vector rises = values.tail(kSamples - 1) - values.head(kSamples - 1);
  const Vector bends = rises.tail(kSamples - 2) - rises.head(kSamples - 2);
  const double deviation = bends.norm() / std::sqrt(6 * bends.size());
  // The rounding of a steep penalty is no hidden one.
  const double in_sight = MaxNorm(values) + std::sqrt(base.size()) *
                                                std::abs(rises.mean()) /
                                                kSpacing;
  const double hidden = deviation > RoundingError(in_sight, 0)
                            ? kCornerDeviations * deviation
                            : 0;
  co_return hidden;
}

}  // namespace nashd
