#include "agent/numeric/samples.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace nashd {
namespace {

// Extends the samples on one side of a gap into it.
class Side {
 public:
  Side(const Samples& samples, size_t edge, size_t inner,
       std::optional<size_t> first_of_three)
      : edge_(samples[edge]), slope_(Slope(samples[inner], edge_)) {
    if (!first_of_three) return;
    if (const Parabola piece(samples, *first_of_three); piece.IsConvex()) {
      slope_ = piece.SlopeAt(edge_.position);
      curvature_ = piece.curvature();
    }
  }

  double RiseAbove(double level, double position) const {
    const double offset = position - edge_.position;
    return edge_.value - level + offset * (slope_ + curvature_ / 2 * offset);
  }
  double SlopeAt(double position) const {
    return slope_ + curvature_ * (position - edge_.position);
  }

 private:
  Sample edge_;
  double slope_, curvature_ = 0;
};

}  // namespace

double RoundingError(double cost, double floor) {
  return 4 * std::numeric_limits<double>::epsilon() * std::abs(cost) + floor;
}

void Insert(Samples& samples, const Sample& sample) {
  const auto place = std::find_if(samples.begin(), samples.end(), [&](auto& s) {
    return s.position >= sample.position;
  });
  if (place == samples.end() || place->position != sample.position) {
    samples.insert(place, sample);
  }
}

Parabola::Parabola(absl::Span<const Sample> samples, size_t first)
    : points_{samples[first], samples[first + 1], samples[first + 2]},
      curvature_(
          2 * (Slope(points_[1], points_[2]) - Slope(points_[0], points_[1])) /
          (right() - left())) {
  for (int k = 0; k < 3; ++k) {
    const double here = points_[k].position;
    leverage_[k] =
        points_[k].error / std::abs((here - points_[(k + 1) % 3].position) *
                                    (here - points_[(k + 2) % 3].position));
    curvature_error_ += 2 * leverage_[k];
  }
}

double Parabola::Mismatch(const Parabola& other) const {
  return std::max(0.0, std::abs(curvature_ - other.curvature_) -
                           curvature_error_ - other.curvature_error_);
}

double Parabola::ValueAt(double position) const {
  return points_[1].value + (position - points_[1].position) *
                                SlopeAt((position + points_[1].position) / 2);
}

double Parabola::SlopeAt(double position) const {
  return Slope(points_[0], points_[1]) +
         curvature_ / 2 *
             ((position - left()) + (position - points_[1].position));
}

double Parabola::SlopeErrorAt(double position) const {
  double error = 0;
  for (int k = 0; k < 3; ++k) {
    error +=
        leverage_[k] * std::abs((position - points_[(k + 1) % 3].position) +
                                (position - points_[(k + 2) % 3].position));
  }
  return error;
}

double Parabola::Vertex() const {
  return points_[1].position - SlopeAt(points_[1].position) / curvature_;
}

std::optional<Sample> MeetingOfSides(const Samples& samples, size_t gap) {
  if (gap < 1 || gap + 2 >= samples.size()) return std::nullopt;
  const Side left(samples, gap, gap - 1,
                  gap >= 2 ? std::optional(gap - 2) : std::nullopt);
  const Side right(
      samples, gap + 1, gap + 2,
      gap + 3 < samples.size() ? std::optional(gap + 1) : std::nullopt);
  const double level = samples[gap].value;
  double low = samples[gap].position, high = samples[gap + 1].position;
  double rise = 0;
  for (int halving = 0; halving < 64; ++halving) {
    const double middle = (low + high) / 2;
    const Side& upper =
        left.RiseAbove(level, middle) > right.RiseAbove(level, middle) ? left
                                                                       : right;
    (upper.SlopeAt(middle) < 0 ? low : high) = middle;
    rise = upper.RiseAbove(level, middle);
  }
  return Sample{(low + high) / 2, level + rise};
}

}  // namespace nashd
