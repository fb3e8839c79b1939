#include "agent/verify/gain_bound.h"

#include <algorithm>

namespace nashd {
namespace {

// The curvature that was measured beside the minimum is relied on to this part.
constexpr double kTrustedCurvature = 0.1;
// The gentlest rise is a rough figure, and mostly far too low.
constexpr double kSpreadPerLeastRise = 8;
// At most this part of the ridges' rise goes to cancelling errors. The rest
// still has to hold the minimum against those that remain.
constexpr double kMostAbsorbed = 0.5;
// A point may pass a row by this many units, and still count as in the set.
constexpr double kRowRounding = 1e-11;
// No bound can show a gain to be small beside a rise of this part of the rows'
// force, so that counts as level. Spare rows at a corner often fake one.
constexpr double kUnprovableRise = 1e6 * kRowRounding;
// A piece may be this many errors too high, and still pass all checks.
constexpr double kUnnoticedErrors = 4;
// A Hessian that varies is checked halfway, where it shows this many times less
// of its error.
constexpr double kHiddenHalfway = 8;
// An eigenvalue below this part of the largest is rounding.
constexpr double kRounding = 1e-13;

// A plane below the cost, from one cut.
struct Support {
  // Of the slope along `way`, without the carrying error.
  double ErrorAlong(const Vector& way) const {
    return cut->ErrorAlong(way) + bend_error * way.norm();
  }

  const Cut* cut = nullptr;
  double weight = 0;
  Vector slope;
  double bend_error = 0;
  // How far below the measured cost it may be at the minimum.
  double shortfall = 0;
  // The Hessian carries a centered cut's slope to the minimum. How well shows
  // in how well it carries the value. That is a further error of the slope, or
  // else the most that such an error could gain against the curvature.
  double carrying_error = 0, carrying_loss = 0;
};

Support SupportOf(const CostModel& model, const Cut& cut,
                  const Bundle::Reply& reply, double weight) {
  const Vector& point = reply.minimum.point;
  const double errors = reply.error + model.ErrorAt(cut, point);
  Support support{&cut, weight, cut.slope, model.BendErrorAt(cut, point),
                  errors + reply.value - cut.PlaneAt(point)};
  if (!model.IsCentered(cut)) return support;
  const Vector way = point - cut.point(), bend = model.curvature.hessian * way;
  const double misfit = std::abs(reply.value - model.PieceAt(cut, point));
  const double unexplained = std::min(misfit - errors, way.dot(bend));
  support.slope += bend;
  const double unnoticed = kUnnoticedErrors * errors,
               overshoot = model.focus ? std::min(kHiddenHalfway * unnoticed,
                                                  way.dot(bend) / 2)
                                       : 0;
  support.shortfall = unnoticed + overshoot + misfit;
  if (unexplained <= 0) return support;
  // The way shows the error along only one direction of all.
  const double root = std::sqrt(static_cast<double>(way.size()));
  support.carrying_error = 2 * root * unexplained / way.norm();
  support.carrying_loss = unexplained / kTrustedCurvature;
  return support;
}

// The weighted mean of the supports, with the price and the rows' multipliers.
struct MeanPlane {
  double ErrorAlong(const Vector& way) const {
    double error = carrying_error * way.norm();
    for (const Support& support : supports)
      error += support.weight * support.ErrorAlong(way);
    return error;
  }
  // The most that it can fall along `way`, or against it.
  double FallAlong(const Vector& way) const {
    return std::abs(slope.dot(way)) + ErrorAlong(way);
  }

  std::vector<Support> supports;
  Vector slope;
  double carrying_error = 0;
};

// Kinks and binding rows, which hold the minimum against small errors in the
// slope. Each makes the cost rise above the mean plane by at least
// `rise * |direction' d|` for a move d.
struct Ridges {
  void Add(const Vector& direction, double rise, const Frame& frame) {
    const Vector scaled = rise * direction;
    cone.noalias() += scaled * scaled.transpose();
    wedge.noalias() += scaled * direction.transpose();
    bowl.noalias() +=
        2 / frame.Extent(direction) * scaled * direction.transpose();
  }

  // Within the set, all rise by at least the root of `d' cone d`, and by at
  // least `d' bowl d / 2`.
  Matrix cone, bowl;
  // About their slope along each direction, with twice the digits of `cone`.
  Matrix wedge;
};

// The directions in which the ridges rise faster than the plane can fall, so
// that nothing is gained.
struct Absorption {
  Absorption(const MeanPlane& plane, const Spectrum& steepness)
      : open(Matrix::Identity(plane.slope.size(), plane.slope.size())) {
    for (Eigen::Index k = open.cols() - 1; k >= 0; --k) {
      const double squared_rise =
          steepness.values[k] - kRounding * MaxNorm(steepness.values);
      const Vector way = steepness.vectors.col(k);
      const double with =
          std::hypot(part, plane.FallAlong(way) / std::sqrt(squared_rise));
      if (!(with <= kMostAbsorbed)) continue;
      part = with;
      open.noalias() -= way * way.transpose();
    }
  }

  // Projects onto the other directions.
  Matrix open;
  // Of the ridges' rise, which that takes.
  double part = 0;
};

// The most that the plane can gain within the set, against the ridges and the
// curvature `hessian`. `steepness` is the spectrum of their cone.
double MostGain(const MeanPlane& plane, const Ridges& ridges,
                const Spectrum& steepness, const Matrix& hessian,
                const Frame& frame) {
  const Absorption absorbed(plane, steepness);
  const Spectrum bowl((1 - absorbed.part) * ridges.bowl + hessian);
  const Matrix ways = absorbed.open * bowl.vectors;
  double gain = 0;
  for (int k = 0; k < frame.size(); ++k) {
    // The ridges that absorb have errors of their own.
    const double fall = (1 + absorbed.part) * plane.FallAlong(ways.col(k));
    const double curvature = bowl.values[k] - kRounding * MaxNorm(bowl.values);
    gain += std::min(fall * frame.Extent(bowl.vectors.col(k)),
                     curvature > 0 ? fall * fall / (2 * curvature) : HUGE_VAL);
  }
  return gain;
}

// `plane` must still be the mean of the supports alone. The highest support is
// above that by at least half of their weighted distances from it.
Ridges KinksOf(const MeanPlane& plane, const Frame& frame) {
  const Matrix none = Matrix::Zero(frame.size(), frame.size());
  Ridges ridges{none, none, none};
  for (const Support& support : plane.supports) {
    const Vector jump = support.slope - plane.slope, across = jump.normalized();
    const double sure = jump.norm() - plane.ErrorAlong(across) -
                        support.ErrorAlong(across) - support.carrying_error;
    if (sure > 0 && plane.supports.size() > 1)
      ridges.Add(across, support.weight * sure / 2, frame);
  }
  return ridges;
}

// The rise in KinksOf is that of another mean of the supports, in which none
// has more than twice its weight.
double ShortfallOf(const std::vector<Support>& supports) {
  double largest = 0, mean = 0;
  for (const Support& support : supports) {
    largest = std::max(largest, support.shortfall);
    mean += support.weight * support.shortfall;
  }
  return std::min(largest, 2 * mean);
}

int WeakestCut(const std::vector<Support>& supports, const CostModel& model) {
  // About what a slope gains against the curvature.
  const double trace = kTrustedCurvature * model.curvature.hessian.trace();
  const double per_squared_slope =
      trace > 0 ? std::pow(model.frame().size(), 2) / trace : 0;
  const Support& weakest =
      *std::ranges::max_element(supports, {}, [&](const Support& support) {
        const double error =
            MaxNorm(support.cut->slope_errors) + support.bend_error;
        return support.shortfall +
               support.weight *
                   (support.carrying_loss + error * error * per_squared_slope);
      });
  return static_cast<int>(weakest.cut - model.cuts.data());
}

}  // namespace

GainBound::GainBound(const CostModel& model, const Bundle::Reply& reply,
                     const Vector& price, double reach, double seen_spread)
    : spread(seen_spread) {
  const Frame& frame = model.frame();
  const QuadraticProgram::Solution& minimum = reply.minimum;
  MeanPlane plane{.slope = Vector::Zero(frame.size())};
  double carrying_loss = 0;
  for (int k = 0; k < minimum.weights.size(); ++k) {
    const double weight = minimum.weights[k];
    if (weight <= 0) continue;
    const Support& support = plane.supports.emplace_back(
        SupportOf(model, model.cuts[k], reply, weight));
    plane.slope += weight * support.slope;
    plane.carrying_error += weight * support.carrying_error;
    carrying_loss += weight * support.carrying_loss;
    value_error =
        std::max(value_error, model.ErrorAt(*support.cut, minimum.point));
  }
  if (plane.supports.empty()) return;
  slope = std::max(
      plane.slope.norm() -
          kUnnoticedErrors * plane.ErrorAlong(plane.slope.normalized()),
      0.0);
  weakest_cut = WeakestCut(plane.supports, model);

  Ridges ridges = KinksOf(plane, frame);
  double shortfall = ShortfallOf(plane.supports);
  const Vector slack = frame.Slack(minimum.point);
  for (int k = 0; k < slack.size(); ++k) {
    if (minimum.multipliers[k] <= 0) continue;
    shortfall += 2 * minimum.multipliers[k] * std::abs(slack[k]);
    ridges.Add(frame.normals().col(k), minimum.multipliers[k], frame);
  }
  const Vector force = frame.normals() * minimum.multipliers;
  plane.slope += price + force;
  shortfall += kRowRounding * force.norm();

  const Matrix& hessian = model.curvature.hessian;
  const Spectrum rises(reach * (ridges.wedge + reach / 2 * hessian));
  softest = rises.vectors.col(0);
  double least_rise = HUGE_VAL;
  for (int k = 0; k < frame.size() && std::isinf(least_rise); ++k) {
    const double hidden =
        kUnnoticedErrors * reach * plane.ErrorAlong(rises.vectors.col(k)) +
        kRounding * MaxNorm(rises.values) + kUnprovableRise * force.norm();
    if (rises.values[k] > hidden) least_rise = rises.values[k];
    is_level = is_level || rises.values[k] <= hidden;
  }
  spread = std::min(spread, std::max(kSpreadPerLeastRise * least_rise,
                                     reach * MaxNorm(price)));

  const Spectrum steepness(ridges.cone);
  if_convex =
      shortfall + MostGain(plane, ridges, steepness, 0 * hessian, frame);
  plane.carrying_error = 0;
  if_curved =
      std::min(if_convex, shortfall + carrying_loss +
                              MostGain(plane, ridges, steepness,
                                       kTrustedCurvature * hessian, frame));
}

}  // namespace nashd
