#ifndef AGENT_SOURCE_CUTS_STENCIL_H_
#define AGENT_SOURCE_CUTS_STENCIL_H_

#include "agent/numeric/frame.h"

namespace nashd {

// A base point, and one step from it along each of a set of orthonormal axes.
struct Stencil {
  // Along the coordinates. Each step goes to the side with more room, and is
  // cut short at the boundary.
  static Stencil Around(Vector base, double width, const Frame& frame);

  double Narrowest() const { return steps.cwiseAbs().minCoeff(); }
  Eigen::Index size() const { return base.size(); }
  // A vector along the axes as one along the coordinates, and back.
  Vector ToFrame(const Vector& along_axes) const;
  Vector ToAxes(const Vector& in_frame) const;
  // The steps, as columns.
  Matrix Ways() const;
  // The base, then the end of each step.
  Matrix Points() const;

  // The slope at the base of a parabola with this Hessian and these values at
  // the points.
  Vector Slope(const Vector& values, const Matrix& hessian) const;
  // How far that is off along each axis, if each value is off by `error`.
  Vector SlopeErrors(double error) const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(base, steps, axes);
  }

  Vector base, steps;
  // As columns. Empty if they are the coordinates.
  Matrix axes;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_STENCIL_H_
