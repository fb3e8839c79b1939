#ifndef AGENT_SOURCE_CUTS_SURVEYOR_H_
#define AGENT_SOURCE_CUTS_SURVEYOR_H_

#include "agent/numeric/frame.h"
#include "agent/numeric/random.h"
#include "agent/numeric/study.h"

namespace nashd {

// Measures the cost at points of a frame, within a study. Under noise, each
// value is the mean of several measurements. All values are defined: where even
// the nearest other numbers give none, the study retreats.
class Surveyor {
 public:
  // `study` and `frame` must outlive this object. The study must have gauged
  // the noise.
  Surveyor(Study& study, const Frame& frame, int repeats, Random& random);

  const Frame& frame() const { return frame_; }
  bool is_noisy() const { return is_noisy_; }
  int repeats() const { return repeats_; }

  // One for each column.
  Task<Vector> Values(Matrix points);
  Task<double> Value(Vector point);
  // How far rounding or noise may have moved such a value.
  double Error(double value) const;
  // The same, where rounding the action counts too.
  double Error(double value, const Vector& point, const Vector& slope) const;

  // Of length 1.
  Vector RandomDirection();
  // In (0, 1).
  double RandomPart() { return random_.Uniform(); }
  // A point about `distance` from `point` in each coordinate, and `margin` from
  // the boundary. Being random, it is on no kink.
  Vector Beside(const Vector& point, double distance, double margin);

 private:
  // The cost at the same point but for rounding.
  Task<double> StandIn(Vector point);

  Study& study_;
  const Frame& frame_;
  bool is_noisy_;
  int repeats_;
  Random& random_;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_SURVEYOR_H_
