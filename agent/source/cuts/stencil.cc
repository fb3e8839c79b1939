#include "agent/source/cuts/stencil.h"

#include <algorithm>

namespace nashd {

Stencil Stencil::Around(Vector base, double width, const Frame& frame) {
  const Vector slack = frame.Slack(base).cwiseMax(0);
  Vector ahead = Vector::Constant(base.size(), width), behind = ahead;
  for (int row = 0; row < slack.size(); ++row) {
    // The normals have a length of 1.
    if (slack[row] > width) continue;
    for (int j = 0; j < base.size(); ++j) {
      const double rate = frame.normals()(j, row);
      double& room = rate > 0 ? ahead[j] : behind[j];
      if (std::abs(rate) * room > slack[row])
        room = slack[row] / std::abs(rate);
    }
  }
  Vector steps = (ahead.array() >= behind.array()).select(ahead, -behind);
  return {std::move(base), std::move(steps)};
}

Vector Stencil::ToFrame(const Vector& along_axes) const {
  if (axes.size() == 0) return along_axes;
  return axes * along_axes;
}

Vector Stencil::ToAxes(const Vector& in_frame) const {
  if (axes.size() == 0) return in_frame;
  return axes.transpose() * in_frame;
}

Matrix Stencil::Ways() const {
  if (axes.size() == 0) return steps.asDiagonal();
  return axes * steps.asDiagonal();
}

Matrix Stencil::Points() const {
  Matrix points = base.replicate(1, size() + 1);
  points.rightCols(size()) += Ways();
  return points;
}

Vector Stencil::Slope(const Vector& values, const Matrix& hessian) const {
  const Vector bends =
      axes.size() == 0
          ? Vector(hessian.diagonal())
          : Vector((hessian * axes).cwiseProduct(axes).colwise().sum());
  return ToFrame((values.segment(1, size()).array() - values[0]) /
                     steps.array() -
                 bends.array() * steps.array() / 2);
}

Vector Stencil::SlopeErrors(double error) const {
  // The base's error is in every difference, so it adds up along a diagonal.
  const double shared = std::sqrt(static_cast<double>(size())) / 5;
  return error * (1 + shared) * steps.cwiseAbs().cwiseInverse();
}

}  // namespace nashd
