#ifndef AGENT_SOURCE_CUTS_CUT_H_
#define AGENT_SOURCE_CUTS_CUT_H_

#include "agent/source/cuts/stencil.h"

namespace nashd {

// The cost's value and slope at a point where it is smooth.
struct Cut {
  const Vector& point() const { return stencil.base; }
  bool IsLevel() const { return MaxNorm(slope) <= MaxNorm(slope_errors); }
  double PlaneAt(const Vector& other) const {
    return value + slope.dot(other - point());
  }
  // Adds `rise + change' (x - anchor)` to the cost at each x.
  void Tilt(const Vector& anchor, double rise, const Vector& change) {
    value += rise + change.dot(point() - anchor);
    slope += change;
    is_current = false;
  }
  // What the slope's errors may add to the plane along `way`.
  double ErrorAlong(const Vector& way) const {
    return stencil.ToAxes(way).cwiseProduct(slope_errors).norm();
  }
  // The slope's errors as columns, which are independent of each other.
  Matrix ErrorWays() const {
    return Stencil{point(), slope_errors, stencil.axes}.Ways();
  }
  // The same along the axes of another stencil.
  Vector ErrorsAlong(const Stencil& other) const {
    if (stencil.axes.size() == 0 && other.axes.size() == 0) return slope_errors;
    if (other.axes.size() == 0) return ErrorWays().rowwise().norm();
    return (other.axes.transpose() * ErrorWays()).rowwise().norm();
  }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(stencil, slope, value, value_error, slope_errors, hessian_norm,
            idle_solves, is_current, is_hint, was_drawn_in, was_remeasured,
            sharpening_failed_at);
  }

  Stencil stencil;
  Vector slope;
  double value = 0;
  // Bounds on what rounding or noise may have done to the value, and to the
  // slope along each axis of the stencil.
  double value_error = 0;
  Vector slope_errors;
  // Of the Hessian that corrected the slope, which may since have proved wrong.
  double hessian_norm = 0;
  // Since it last had a weight in the model's minimum.
  int idle_solves = 0;
  // It has been measured or checked since the others last moved.
  bool is_current = true;
  // Its slope has failed such a check, so its errors are a guess.
  bool is_hint = false;
  // It has been tried to measure its piece nearer to the minimum.
  bool was_drawn_in = false;
  // It has gone stale once already.
  bool was_remeasured = false;
  // The error of a measurement when it last proved impossible to do better.
  double sharpening_failed_at = HUGE_VAL;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_CUT_H_
