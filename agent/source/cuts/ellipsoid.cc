#include "agent/source/cuts/ellipsoid.h"

#include <algorithm>

namespace nashd {
namespace {

// Damped Newton steps on a self-concordant function; it takes about 30.
constexpr int kMostCenteringSteps = 200;
// The base need only be roughly central.
constexpr double kCentered = 0.1;

}  // namespace

KinkEllipsoid::KinkEllipsoid(const CostModel& model, const Vector& point,
                             double parting, double widest)
    : frame_(model.frame()),
      metric_(Matrix::Identity(point.size(), point.size()) /
              (widest * widest)) {
  if (model.cuts.empty()) return;
  const double height = model.ValueAt(point);
  const Cut& reference =
      *std::ranges::min_element(model.cuts, {}, [&](const Cut& cut) {
        return std::pair(cut.idle_solves, cut.slope_errors.minCoeff());
      });
  const Vector slope = model.SlopeAt(reference, point);
  for (const Cut& cut : model.cuts) {
    // What a cut's own errors explain is no kink.
    const Eigen::ArrayXd jump =
        cut.stencil.ToAxes(model.SlopeAt(cut, point) - slope);
    const Vector rate =
        cut.stencil.ToFrame(
            (jump.abs() > cut.slope_errors.array()).select(jump, 0)) /
        (parting + height - model.PieceAt(cut, point));
    metric_ += rate * rate.transpose();
  }
}

double KinkEllipsoid::Length(const Vector& way) const {
  return std::sqrt(way.dot(metric_ * way));
}

Vector KinkEllipsoid::Way(const Vector& radii, double longest) const {
  const Spectrum spectrum(metric_);
  return spectrum.vectors *
         radii.cwiseProduct(
             spectrum.values.cwiseSqrt().cwiseInverse().cwiseMin(longest));
}

Vector KinkEllipsoid::Rates(const Vector& slope, double longest) const {
  const Spectrum spectrum(metric_);
  return (spectrum.vectors.transpose() * slope)
      .cwiseProduct(
          spectrum.values.cwiseSqrt().cwiseInverse().cwiseMin(longest));
}

// Minimizes half the squared length from `point`, less the logarithms of all
// slacks. The Hessian of that is the ellipsoid within the set.
Stencil KinkEllipsoid::StencilNear(const Vector& point,
                                   const Vector& inner) const {
  Vector base = inner;
  Matrix hessian;
  for (int step = 0;; ++step) {
    const Matrix rates =
        frame_.normals() * frame_.Slack(base).cwiseInverse().asDiagonal();
    hessian = metric_ + rates * rates.transpose();
    const Vector gradient = metric_ * (base - point) + rates.rowwise().sum();
    const Vector newton = -SolveLinear(hessian, gradient);
    const double decrement = std::sqrt(std::abs(gradient.dot(newton)));
    if (!(decrement > kCentered) || step == kMostCenteringSteps) break;
    base += std::min(1.0, frame_.Room(base, newton) / 2) * newton;
  }
  const Spectrum spectrum(hessian);
  return {base, spectrum.values.cwiseSqrt().cwiseInverse(), spectrum.vectors};
}

}  // namespace nashd
