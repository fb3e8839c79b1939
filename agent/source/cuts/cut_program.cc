#include "agent/source/cuts/cut_program.h"

#include <algorithm>

#include "agent/base/invariant.h"

namespace nashd {
namespace {

// A slope can be off by this many times its errors, if the Hessian that
// corrected it was wrong. A single component is given less room.
constexpr double kSameSlope = 5, kSameComponent = 2;
// Slopes that differ by this part of the stiffness differ by rounding.
constexpr double kParallel = 1e-13;

// The Hessian per unit of the program's variables, of which `axes` has a row
// for each. Within the set's equalities it is the model's.
Entries HessianEntries(const Curvature& curvature, const Matrix& axes,
                       const std::vector<int>& components) {
  Entries entries;
  if (curvature.separable.size() > 0)
    return EntriesOf(SparseDiagonal(curvature.separable(components)));
  if (!curvature.hessian.isZero(0))
    AddEntries(axes * curvature.hessian * axes.transpose(), 0, 0, entries);
  return entries;
}

// Orthonormal columns that span the directions in which plans may tie.
Matrix StraightWays(const Learning& learning) {
  const Spectrum spectrum(learning.model.curvature.hessian);
  return spectrum.vectors.leftCols(
      (spectrum.values.array() <= kTiedCurvature * learning.stiffness).count());
}

// What errors of up to `allowed` can explain of a difference of slopes, if the
// rest lies in a few components, as where only some are inside a soft limit.
Vector ScatterOf(const Vector& difference, double allowed, const Frame& frame) {
  Vector each = frame.axes() * difference;
  // Under a fixed total, what all components share does not show.
  if (!frame.flat_normals().empty()) {
    Vector sorted = each;
    std::ranges::sort(sorted);
    each.array() -= sorted[sorted.size() / 2];
  }
  each = (each.array().abs() <= allowed).select(each, 0);
  return frame.axes().transpose() * each;
}

// The errors of narrow cuts would pass for kinks and for differences of price,
// and outweigh the pull to a flat plan. So along the ties, each piece takes a
// more precise slope, as far as it agrees with that. It is mostly the survey's.
void AlignAlongTies(const Learning& learning, const Vector& point,
                    CostModel::Planes& planes) {
  const CostModel& model = learning.model;
  if (!model.focus || !learning.HasTies()) return;
  std::vector<const Cut*> by_precision;
  by_precision.reserve(model.cuts.size() + 1);
  for (const Cut& cut : model.cuts) by_precision.push_back(&cut);
  if (learning.survey->cut) by_precision.push_back(&*learning.survey->cut);
  std::ranges::stable_sort(by_precision, {}, [](const Cut* cut) {
    return cut->slope_errors.norm();
  });
  const Matrix straight = StraightWays(learning);
  const auto along_ties = [&](const Vector& slope) -> Vector {
    return straight * (straight.transpose() * slope);
  };
  std::vector<Vector> slopes(by_precision.size());
  std::ranges::transform(by_precision, slopes.begin(), along_ties, &Cut::slope);
  for (int k = 0; k < planes.slopes.cols(); ++k) {
    const Cut& cut = model.cuts[k];
    const Vector own = along_ties(cut.slope);
    const double allowed = kSameSlope * cut.slope_errors.norm(),
                 scatter = kSameComponent * MaxNorm(cut.slope_errors);
    const auto like = std::ranges::find_if(slopes, [&](const Vector& slope) {
      return (own - slope).norm() <= allowed;
    });
    const Vector error =
        like != slopes.end() && *like != own
            ? own - *like
            : along_ties(ScatterOf(own - slopes[0], scatter, model.frame()));
    if (!(error.norm() <= allowed)) continue;
    planes.slopes.col(k) -= error;
    planes.heights[k] -= error.dot(point - cut.point());
  }
}

// Of pieces that are parallel, only the highest counts. Rows that all but
// repeat each other would make the clearing singular.
CostModel::Planes HighestOfParallel(const CostModel::Planes& planes,
                                    double stiffness) {
  std::vector<int> kept;
  for (int k = 0; k < planes.heights.size(); ++k) {
    const auto twin = std::ranges::find_if(kept, [&](int other) {
      return MaxNorm(planes.slopes.col(k) - planes.slopes.col(other)) <=
             kParallel * stiffness;
    });
    if (twin == kept.end()) {
      kept.push_back(k);
    } else if (planes.heights[k] > planes.heights[*twin]) {
      *twin = k;
    }
  }
  return {planes.slopes(Eigen::all, kept), planes.heights(kept)};
}

// See ActionProgram::flattest.
std::optional<Vector> Flattest(const Learning& learning, const Matrix& axes,
                               const ActionProgram& over) {
  const Vector action = ToVector(over.origin)(over.components);
  if (learning.model.curvature.hessian.isZero(0))
    return -action.cwiseQuotient(over.units);
  if (!learning.HasTies()) return std::nullopt;
  const Matrix straight = axes * StraightWays(learning);
  const Matrix ways = over.units.asDiagonal() * straight;
  const Vector flattest = -straight * SolveLinear(ways.transpose() * ways,
                                                  ways.transpose() * action);
  return flattest.allFinite() ? std::optional(flattest) : std::nullopt;
}

// Adds the rows that keep the last variable, in stiffnesses, above each piece.
void AddPieces(const Matrix& slopes, const Vector& heights,
               ConvexProgram& program) {
  Matrix rows(slopes.cols(), program.size());
  rows << slopes.transpose(), -Vector::Ones(slopes.cols());
  program.AddRows(rows, heights.maxCoeff() - heights.array());
}

}  // namespace

ActionProgram ProgramOfCuts(const Learning& learning, const Action& action) {
  const CostModel& model = learning.model;
  NASHD_INVARIANT(!model.cuts.empty());
  const Vector point = model.frame().PointOf(action);
  CostModel::Planes planes = model.PlanesAt(point);
  AlignAlongTies(learning, point, planes);
  planes = HighestOfParallel(planes, learning.stiffness);
  const bool has_pieces = planes.heights.size() > 1;
  ActionProgram over =
      ActionProgram::Over(model.frame(), action, has_pieces ? 1 : 0);
  ConvexProgram& program = over.program;
  const Eigen::Index size = over.units.size();
  const Matrix axes = model.frame().axes()(over.components, Eigen::all);
  const double stiffness = over.stiffness = learning.stiffness;

  const Matrix slopes = axes * planes.slopes;
  Eigen::Index gentlest = 0;
  slopes.colwise().norm().minCoeff(&gentlest);
  program.gradient.head(size) = slopes.col(gentlest);
  if (has_pieces) {
    program.gradient[size] = stiffness;
    AddPieces((slopes.colwise() - slopes.col(gentlest)) / stiffness,
              planes.heights / stiffness, program);
  }
  for (const Cut& cut : model.cuts) {
    // Around a focus, rounding decides which of the cuts is in use.
    if (cut.idle_solves == 0 || (model.focus && model.IsCentered(cut)))
      over.slope_error =
          std::max(over.slope_error,
                   MaxNorm(cut.slope_errors) + model.BendErrorAt(cut, point));
  }

  Entries hessian = HessianEntries(model.curvature, axes, over.components);
  if (learning.damping > kLeastDamping) {
    const double weight = learning.damping * stiffness;
    for (int k = 0; k < size; ++k) hessian.emplace_back(k, k, weight);
    program.gradient.head(size) += weight * axes * (point - learning.incumbent);
  } else if ((over.flattest = Flattest(learning, axes, over))) {
    over.flattest->conservativeResizeLike(Vector::Zero(program.size()));
  }
  program.hessian = ToSparse(program.size(), program.size(), hessian);
  return over;
}

}  // namespace nashd
