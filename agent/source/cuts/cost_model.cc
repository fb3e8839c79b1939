#include "agent/source/cuts/cost_model.h"

#include <algorithm>

namespace nashd {
namespace {

// A minimum rests on at most one cut more than there are coordinates. The spare
// ones keep the model right nearby, where the others' moves will take it.
constexpr Eigen::Index kSpareCuts = 200;
// To call a convex cost otherwise would forfeit its bound, so the evidence must
// be well beyond the errors.
constexpr double kSureViolation = 10;
// Terms that cancel leave more rounding in a slope than its size shows.
constexpr double kHiddenRounding = 1e-9;
// Near the focus the Hessian is right to this part, so two slopes that it
// explains that well have no kink between them.
constexpr double kHessianAccuracy = 0.5;
// A bend of which this part is left has gone with those along other ways.
constexpr double kFlattened = 1e-6;

}  // namespace

void Curvature::Flatten(const std::vector<Vector>& ways, double part) {
  const Matrix before = hessian;
  for (const Vector& way : ways) {
    const Vector turn = hessian * way;
    if (way.dot(turn) > kFlattened * way.dot(before * way))
      hessian -= part / way.dot(turn) * turn * turn.transpose();
  }
  // What rounding leaves of a steep penalty must not bend down.
  const Spectrum spectrum(hessian);
  hessian = spectrum.vectors * spectrum.values.cwiseMax(0).asDiagonal() *
            spectrum.vectors.transpose();
  separable.resize(0);
}

CostModel::CostModel(Frame frame)
    : curvature{Matrix::Zero(frame.size(), frame.size())},
      frame_(std::move(frame)) {}

CostModel CostModel::Level(Frame frame) {
  const Vector zero = Vector::Zero(frame.size());
  CostModel model(std::move(frame));
  model.cuts.push_back({.stencil = {zero}, .slope = zero});
  return model;
}

bool CostModel::IsStraightSomewhere(double least) const {
  if (curvature.separable.size() > 0 &&
      curvature.separable(frame_.MovingComponents()).minCoeff() > least)
    return false;
  return !IsPositiveDefinite(
      curvature.hessian -
      least * Matrix::Identity(frame_.size(), frame_.size()));
}

bool CostModel::IsCentered(const Cut& cut) const {
  return !focus || MaxNorm(cut.point() - focus->point) <= focus->radius;
}

const Vector& CostModel::CenterOf(const Cut& cut) const {
  return IsCentered(cut) ? cut.point() : focus->point;
}

double CostModel::PieceAt(const Cut& cut, const Vector& point) const {
  const Vector way = point - CenterOf(cut);
  return cut.PlaneAt(point) + way.dot(curvature.hessian * way) / 2;
}

Vector CostModel::SlopeAt(const Cut& cut, const Vector& point) const {
  return cut.slope + curvature.hessian * (point - CenterOf(cut));
}

double CostModel::ErrorAt(const Cut& cut, const Vector& point) const {
  const Vector way = point - cut.point();
  return cut.value_error + cut.ErrorAlong(way) +
         BendErrorAt(cut, point) * way.norm() / 2;
}

double CostModel::BendErrorAt(const Cut& cut, const Vector& point) const {
  return focus ? 0 : curvature.error * (point - cut.point()).norm();
}

double CostModel::ValueAt(const Vector& point) const {
  double value = -HUGE_VAL;
  for (const Cut& cut : cuts) value = std::max(value, PieceAt(cut, point));
  return value;
}

CostModel::Planes CostModel::PlanesAt(const Vector& point) const {
  Planes planes{Matrix(frame_.size(), std::ssize(cuts)),
                Vector(std::ssize(cuts))};
  for (int k = 0; k < std::ssize(cuts); ++k) {
    const Cut& cut = cuts[k];
    const Vector way = point - CenterOf(cut), bend = curvature.hessian * way;
    planes.slopes.col(k) = cut.slope + bend;
    // Differences, since a large offset would swallow the digits.
    planes.heights[k] = (cut.value - cuts[0].value) +
                        cut.slope.dot(point - cut.point()) + way.dot(bend) / 2;
  }
  return planes;
}

QuadraticProgram::Solution CostModel::Minimize(const Vector& price,
                                               const Proximal& proximal) const {
  const Vector& center = proximal.center;
  Planes planes = PlanesAt(center);
  QuadraticProgram program{.hessian = curvature.hessian,
                           .gradient = price,
                           .slopes = std::move(planes.slopes),
                           .heights = std::move(planes.heights),
                           .normals = frame_.normals(),
                           .bounds = frame_.Slack(center)};
  program.hessian.diagonal().array() += proximal.weight;
  if (proximal.relief.size() > 0) program.hessian -= proximal.relief;
  QuadraticProgram::Solution solution = program.Solve(true);
  if (!solution.is_feasible || !solution.point.allFinite()) {
    // Only rounding can do that, and to stay is always possible.
    Eigen::Index highest = 0;
    program.heights.maxCoeff(&highest);
    return {false, center, Vector::Unit(std::ssize(cuts), highest),
            Vector::Zero(program.bounds.size()),
            Matrix::Zero(frame_.size(), frame_.size())};
  }
  solution.point += center;
  return solution;
}

double CostModel::Overshoot(const Cut& cut, const Vector& point, double value,
                            double error) const {
  const double height =
      IsCentered(cut) ? PieceAt(cut, point) : cut.PlaneAt(point);
  return (height - value) / (error + ErrorAt(cut, point));
}

bool CostModel::ContradictsConvexity(const Vector& point, double value,
                                     double error) const {
  return std::ranges::any_of(cuts, [&](const Cut& cut) {
    if (!cut.is_current || cut.is_hint || cut.PlaneAt(point) <= value)
      return false;
    // The Hessian was used to correct the slope, and may not hold there.
    const double bias = std::max(cut.hessian_norm, curvature.hessian.norm()) *
                            MaxNorm(cut.stencil.steps) +
                        kHiddenRounding * cut.slope.norm();
    return cut.PlaneAt(point) - value >
           kSureViolation * (error + ErrorAt(cut, point) +
                             bias * (point - cut.point()).norm());
  });
}

bool CostModel::AreOfOnePiece(const Cut& older, const Cut& newer) const {
  const Vector way = newer.point() - older.point();
  const double shortfall = newer.value - PieceAt(older, newer.point()),
               error = ErrorAt(older, newer.point()) + newer.value_error;
  if (focus ? MaxNorm(way) > focus->radius : std::abs(shortfall) > error)
    return false;
  // A cut that shows more curvature must not oust that of the focus, or the two
  // would be measured in turn for ever.
  if (focus && older.point() == focus->point &&
      shortfall > error + kHessianAccuracy * curvature.BendAlong(way))
    return false;
  const Vector bend = curvature.hessian * way;
  const double bend_error = focus ? kHessianAccuracy * MaxNorm(bend)
                                  : BendErrorAt(older, newer.point());
  return (newer.stencil.ToAxes(newer.slope - older.slope - bend)
              .array()
              .abs() <=
          (newer.slope_errors + older.ErrorsAlong(newer.stencil)).array() +
              bend_error)
      .all();
}

void CostModel::Add(Cut cut) {
  const auto twin = std::ranges::find_if(
      cuts, [&](const Cut& older) { return AreOfOnePiece(older, cut); });
  if (twin != cuts.end() && !focus && twin->is_current && !twin->is_hint) {
    // Inverse-variance weights, along each axis.
    const Eigen::ArrayXd own = cut.slope_errors.array().square();
    const Eigen::ArrayXd other = (twin->ErrorsAlong(cut.stencil).array() +
                                  BendErrorAt(*twin, cut.point()))
                                     .square();
    const Eigen::ArrayXd share = (own > 0).select(own / (own + other), 0);
    cut.slope += cut.stencil.ToFrame(
        share *
        cut.stencil.ToAxes(SlopeAt(*twin, cut.point()) - cut.slope).array());
    cut.slope_errors.array() *= (1 - share).sqrt();
  }
  if (twin != cuts.end()) {
    cuts.erase(twin);
  } else if (std::ssize(cuts) >= 2 * frame_.size() + kSpareCuts) {
    cuts.erase(std::ranges::max_element(cuts, {}, &Cut::idle_solves));
  }
  cuts.push_back(std::move(cut));
}

void CostModel::NoteUse(const Vector& weights) {
  for (int k = 0; k < weights.size(); ++k)
    cuts[k].idle_solves = weights[k] > 0 ? 0 : cuts[k].idle_solves + 1;
}

void CostModel::Tilt(const Vector& anchor, double rise, const Vector& slope) {
  for (Cut& cut : cuts) cut.Tilt(anchor, rise, slope);
}

}  // namespace nashd
