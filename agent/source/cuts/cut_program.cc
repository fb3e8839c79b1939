#include "agent/source/cuts/cut_program.h"

#include <algorithm>

#include "agent/base/invariant.h"

namespace nashd {
namespace {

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

// See ActionProgram::flattest.
std::optional<Vector> Flattest(const Learning& learning, const Matrix& axes,
                               const ActionProgram& over) {
  const Matrix& hessian = learning.model.curvature.hessian;
  const double least = kTiedCurvature * learning.stiffness;
  const Vector action = ToVector(over.origin)(over.components);
  if (hessian.isZero(0)) return -action.cwiseQuotient(over.units);
  if (!learning.HasTies()) return std::nullopt;
  const Spectrum spectrum(hessian);
  const Matrix straight =
      axes *
      spectrum.vectors.leftCols((spectrum.values.array() <= least).count());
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
  const bool has_pieces = model.cuts.size() > 1;
  ActionProgram over =
      ActionProgram::Over(model.frame(), action, has_pieces ? 1 : 0);
  ConvexProgram& program = over.program;
  const Eigen::Index size = over.units.size();
  const Matrix axes = model.frame().axes()(over.components, Eigen::all);
  const Vector point = model.frame().PointOf(action);
  const double stiffness = over.stiffness = learning.stiffness;

  const CostModel::Planes planes = model.PlanesAt(point);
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
    if (cut.idle_solves == 0)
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
