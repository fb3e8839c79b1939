#ifndef AGENT_NUMERIC_SAMPLES_H_
#define AGENT_NUMERIC_SAMPLES_H_

#include <array>
#include <optional>
#include <vector>

#include "absl/types/span.h"

namespace nashd {

struct Sample {
  double position = 0, value = 0;
  // How far rounding may have moved the value.
  double error = 0;
};

// In ascending order of position.
using Samples = std::vector<Sample>;

// The rounding error to expect in `cost`, given a floor that was measured.
double RoundingError(double cost, double floor);

// Keeps the order. A position that is already there is left as it is.
void Insert(Samples& samples, const Sample& sample);

// Whether `a` is lower than `b` by more than rounding explains.
inline bool IsBelow(const Sample& a, const Sample& b) {
  return a.value + a.error < b.value - b.error;
}

inline double Slope(const Sample& a, const Sample& b) {
  return (b.value - a.value) / (b.position - a.position);
}

// The parabola through three neighbouring samples.
class Parabola {
 public:
  Parabola(absl::Span<const Sample> samples, size_t first);

  double curvature() const { return curvature_; }
  double curvature_error() const { return curvature_error_; }
  bool IsConvex() const { return curvature_ > 2 * curvature_error_; }
  bool IsConcave() const { return curvature_ < -2 * curvature_error_; }
  // By how much the curvatures differ beyond rounding.
  double Mismatch(const Parabola& other) const;

  double ValueAt(double position) const;
  double SlopeAt(double position) const;
  double SlopeErrorAt(double position) const;
  // Requires IsConvex.
  double Vertex() const;
  double left() const { return points_[0].position; }
  double right() const { return points_[2].position; }

 private:
  std::array<Sample, 3> points_;
  double curvature_, curvature_error_ = 0;
  // Each point's error, divided by its distances to the other two.
  std::array<double, 3> leverage_{};
};

// Where the minimum between samples `gap` and `gap + 1` is if the smooth pieces
// on either side meet there in a kink. Needs two samples on each side.
std::optional<Sample> MeetingOfSides(const Samples& samples, size_t gap);

}  // namespace nashd

#endif  // AGENT_NUMERIC_SAMPLES_H_
