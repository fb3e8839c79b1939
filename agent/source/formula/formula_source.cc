#include "agent/source/formula/formula_source.h"

#include <algorithm>
#include <numbers>

#include "agent/convex/minimize.h"
#include "agent/source/formula/cost_scales.h"

namespace nashd {
namespace {

// Relative to the terms of a slope and of a row.
constexpr double kTiltRounding = 1e-14, kAllowedExcess = 1e-9;
// What a sparse system leaves in a multiplier, relative to the stiffness.
constexpr double kSlopeError = 1e-10;
// Where plans tie, the best is anywhere among them. A gain below this part of
// the tolerance is no reason to go there.
constexpr double kTellingGain = 1e-3;
// Two probes give the same rates if they agree to this part.
constexpr double kSameRates = 1e-9;
// The others move by this part of their size to show their stake.
constexpr double kSlightMove = 1e-4;

// From 0.5 to 1.5, and never twice the same.
double Irregular(int index) {
  return 0.5 + std::fmod((index + 1) * (std::numbers::phi - 1), 1);
}

int ActionSizeOf(const Lifted& lifted) {
  return lifted.net_size > 0 ? lifted.net_size : lifted.plan_size;
}

// The cost's linear terms, by lifted variable.
Vector WeightsOf(const Lifted& lifted) {
  Vector weights = Vector::Zero(lifted.size());
  for (const auto& [j, weight] : lifted.cost.terms) weights[j] = weight;
  return weights;
}

// The same by component of the plan and of any net, with those of sums passed
// on to what they add up.
Vector PlainWeightsOf(const Lifted& lifted) {
  Vector weights = WeightsOf(lifted);
  const int decisions = lifted.plan_size + lifted.net_size;
  for (int j = lifted.size() - 1; j >= decisions; --j) {
    if (lifted.variables[j].is_bent) continue;
    for (const auto& [k, weight] : lifted.variables[j].pieces[0].terms)
      weights[k] += weight * weights[j];
  }
  return weights.head(decisions);
}

}  // namespace

FormulaSource::FormulaSource(const Written& written, const ActionSet& plans)
    : written_(written),
      bounds_{plans.min, plans.max, plans.sum},
      units_(Vector::Zero(ActionSizeOf(written.set))),
      slopes_(units_),
      earlier_slopes_(units_) {}

Vector FormulaSource::StakesOfOthers(const Lifted& lifted,
                                     const LiftedProgram& around) const {
  if (!lifted.is_coupled) return Vector::Zero(around.units.size());
  Vector stakes = Vector::Constant(around.units.size(), HUGE_VAL);
  // The lesser effect counts, since one move may cross a jump.
  for (const double sign : {1, -1}) {
    std::vector<double> shaken = others_;
    for (int k = 0; k < std::ssize(shaken); ++k)
      shaken[k] *= 1 + 2 * sign * kSlightMove * (Irregular(k) - 1);
    const absl::StatusOr<Lifted> moved = Read(shaken);
    if (!moved.ok()) return Vector::Zero(stakes.size());
    const Vector change = WeightsOf(*moved) - WeightsOf(lifted);
    stakes = stakes.cwiseMin(change(around.variables).cwiseAbs());
  }
  return stakes.cwiseProduct(around.units) / kSlightMove;
}

FormulaSource::Appraisal FormulaSource::Appraise(const Lifted& lifted,
                                                 const LiftedProgram& around,
                                                 const Vector& prices) const {
  const ActionProgram& own = around.own;
  const Vector charges = prices(own.components).cwiseProduct(own.units);
  ConvexProgram program = own.program;
  program.gradient.head(charges.size()) += charges;
  const Minimizer minimum(program,
                          std::max(StiffnessOf(own.program), MaxNorm(charges)));
  const Vector origin = ToVector(around.values)(around.variables);
  const auto in_units = [&](const std::vector<double>& values) -> Vector {
    return (ToVector(values)(around.variables) - origin)
        .cwiseQuotient(around.units);
  };
  const DualFloor floor(program, minimum.multipliers, in_units(lifted.low),
                        in_units(lifted.high));

  Appraisal appraisal{.best = own.PlanAt(minimum.point, bounds_)};
  bounds_.Project(appraisal.best);
  std::vector<double> at_best = lifted.ValuesAt(appraisal.best);
  if (lifted.ExcessAt(at_best) > kAllowedExcess) {
    at_best = around.values;
    appraisal.best.assign(at_best.begin(), at_best.begin() + lifted.plan_size);
  }
  // From the move, so that neither a constant nor a large slope rounds it away.
  const Vector move = in_units(at_best);
  appraisal.gain = -move.dot(program.gradient + program.hessian * move / 2);
  appraisal.gain_rounding = RoundingOfGain(lifted, around, prices);
  appraisal.bound =
      std::max({-floor.value, appraisal.gain, 0.0}) + appraisal.gain_rounding;
  // The plan may cost that much too much, besides the margin just added.
  appraisal.bound_rounding = floor.rounding + 2 * appraisal.gain_rounding;
  appraisal.yardstick =
      YardstickOf(lifted, around, charges, StakesOfOthers(lifted, around));
  appraisal.cost = lifted.CostAt(around.values);
  appraisal.best_cost = lifted.CostAt(at_best);
  appraisal.cost_rounding = RoundingOfCost(lifted, around);
  appraisal.is_allowed = lifted.ExcessAt(around.values) <= kAllowedExcess;
  appraisal.has_ties = own.flattest || lifted.net_size > 0;
  return appraisal;
}

std::optional<FormulaSource::Appraisal> FormulaSource::Appraise(
    const Action& plan, const Vector& prices) const {
  const absl::StatusOr<Lifted> lifted = Read(others_);
  if (!lifted.ok()) return std::nullopt;
  return Appraise(*lifted, LiftedProgram(*lifted, plan), prices);
}

// Of two moves of the total, one shows the rates and the other whether they
// hold.
std::optional<Vector> FormulaSource::FindRates(const Lifted& lifted) const {
  const int size = ActionSizeOf(lifted);
  if (!lifted.is_coupled) return Vector::Zero(size);
  if (written_.of_total.empty()) return std::nullopt;
  const Vector weights = PlainWeightsOf(lifted);
  const double stride = std::max(MaxNorm(ToVector(others_)), MaxNorm(units_));
  std::optional<Vector> rates;
  for (const int probe : {0, 1}) {
    Vector move(size);
    for (int j = 0; j < size; ++j)
      move[j] = stride * Irregular(probe * size + j);
    const absl::StatusOr<Lifted> moved =
        Read(ToList(ToVector(others_) + move(written_.of_total)));
    if (!moved.ok()) return std::nullopt;
    Vector change = PlainWeightsOf(*moved) - weights;
    if (!rates) rates = change.tail(size).cwiseQuotient(move);
    const double allowed =
        kSameRates * MaxNorm(change) + kTiltRounding * MaxNorm(weights);
    change.tail(size) -= rates->cwiseProduct(move);
    if (MaxNorm(change) > allowed) return std::nullopt;
  }
  return rates;
}

Task<Source::Reply> FormulaSource::Refine(Study& study, Terms terms) {
  Reply reply{study.center(), Vector::Zero(bounds_.size())};
  const absl::StatusOr<Lifted> lifted = Read(others_);
  reply.is_right = lifted.ok();
  rates_.reset();
  if (!lifted.ok()) co_return reply;
  const LiftedProgram around(*lifted, study.center());
  units_(around.own.components) = around.own.units;
  stiffness_ = StiffnessOf(around.own.program);
  slopes_ = PlainWeightsOf(*lifted).tail(units_.size());
  rates_ = FindRates(*lifted);
  Appraisal found = Appraise(*lifted, around, terms.prices);
  reply.gain = std::max(found.gain, 0.0);
  if (found.gain > found.gain_rounding +
                       (found.has_ties
                            ? kTellingGain * terms.tolerance * found.yardstick
                            : 0))
    reply.plan = std::move(found.best);
  co_return reply;
}

ActionProgram FormulaSource::ProgramAt(const Action& plan) const {
  const absl::StatusOr<Lifted> lifted = Read(others_);
  if (!lifted.ok()) return NearestProgram(written_.set, plan);
  ActionProgram own = LiftedProgram(*lifted, plan).own;
  own.stiffness = StiffnessOf(own.program);
  own.slope_error = kSlopeError * own.stiffness;
  own.is_exact = rates_.has_value();
  return own;
}

Vector FormulaSource::Felt(const Vector& slope) const {
  return (units_.array() > 0).select(slope, 0);
}

Vector FormulaSource::Compliance(double stiffness) const {
  return units_.cwiseAbs2() / stiffness;
}

Source::Tilt FormulaSource::TakeTilt() {
  const Vector change = slopes_ - std::exchange(earlier_slopes_, slopes_);
  return {Felt(change), kTiltRounding * Felt(slopes_).cwiseAbs()};
}

}  // namespace nashd
