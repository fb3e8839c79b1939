#include "agent/source/formula/cost_scales.h"

#include <algorithm>

#include "agent/numeric/scale.h"

namespace nashd {
namespace {

// A rise that is a smaller part of the largest is what terms leave that cancel.
constexpr double kCancelledRise = 1e-14;
// Most variables may bear a penalty, so the typical one can be far too steep.
constexpr double kMostOverGentlest = 1e3;
constexpr double kPartOfTerms = 0.1;
// Relative to the terms of a cost; and to a variable's unit, how far it rounds,
// and how near to a kink it counts as on it.
constexpr double kTermRounding = 1e-13, kPlanRounding = 1e-14, kOnKink = 1e-9;
// Generous, since it is to catch a misreading and not to count digits.
constexpr double kWaysDiffer = 1e-9;

// What moving each variable by its size costs, in ascending order, for those
// that cost anything.
std::vector<double> RisesOf(const ConvexProgram& program, const Vector& slopes,
                            const Vector& sizes) {
  const Vector all = sizes.cwiseProduct(
      slopes + Vector(program.hessian.diagonal()).cwiseProduct(sizes));
  std::vector<double> rises = ToList(all);
  std::erase_if(rises, [least = kCancelledRise * MaxNorm(all)](double rise) {
    return rise <= least;
  });
  std::ranges::sort(rises);
  return rises;
}

// In units. Near zero, the other components and the range stand in.
Vector SizesOf(const Lifted& lifted, const LiftedProgram& around) {
  const double typical = TypicalSize(around.own.origin);
  Vector sizes(around.units.size());
  for (int k = 0; k < sizes.size(); ++k) {
    const int j = around.variables[k];
    const double range = lifted.high[j] - lifted.low[j];
    sizes[k] = std::max({std::abs(around.values[j]), 0.1 * typical,
                         std::min(0.01 * range, 0.1)});
    sizes[k] = std::min(sizes[k] / around.units[k], 1.0);
  }
  return sizes;
}

}  // namespace

double StiffnessOf(const ConvexProgram& program) {
  const std::vector<double> rises = RisesOf(
      program, program.gradient.cwiseAbs(), Vector::Ones(program.size()));
  if (rises.empty()) return 1;
  return std::min(rises[(rises.size() - 1) / 2], kMostOverGentlest * rises[0]);
}

double YardstickOf(const Lifted& lifted, const LiftedProgram& around,
                   const Vector& charges, const Vector& stakes) {
  const ConvexProgram& program = around.own.program;
  const Vector sizes = SizesOf(lifted, around);
  const double of_prices =
      MaxNorm(charges.cwiseProduct(sizes.head(charges.size())));
  const std::vector<double> rises =
      RisesOf(program, program.gradient.cwiseAbs() + stakes, sizes);
  if (rises.empty()) return of_prices;
  const double if_typical =
      static_cast<double>(rises.size()) * rises[(rises.size() - 1) / 2];
  return std::max(
      {of_prices, rises[0],
       kPartOfTerms * std::min(lifted.TermsAt(around.values), if_typical)});
}

double RoundingOfGain(const Lifted& lifted, const LiftedProgram& around,
                      const Vector& prices) {
  double rounding =
      kTermRounding *
      (lifted.TermsAt(around.values) +
       prices.cwiseAbs().dot(ToVector(around.own.origin).cwiseAbs()));
  for (int k = 0; k < around.units.size(); ++k) {
    const int j = around.variables[k];
    const auto touching = std::ranges::count_if(
        lifted.variables[j].pieces, [&](const Affine& piece) {
          return around.values[j] - piece.At(around.values) <=
                 kOnKink * around.units[k];
        });
    if (touching > 1)
      rounding += kPlanRounding * std::abs(around.own.program.gradient[k]);
  }
  return rounding;
}

double RoundingOfCost(const Lifted& lifted, const LiftedProgram& around) {
  const ConvexProgram& program = around.own.program;
  return kWaysDiffer *
         (std::abs(lifted.cost.constant) + lifted.TermsAt(around.values) +
          program.gradient.cwiseAbs().sum() + program.hessian.sum());
}

}  // namespace nashd
