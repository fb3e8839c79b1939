#include "agent/source/formula/lifted_program.h"

#include <algorithm>

#include "agent/convex/minimize.h"

namespace nashd {
namespace {

// As for a Frame: a generous bound must not coarsen the unit.
constexpr double kUnitPerValue = 10;
// Beside the net's, so that the parts move no more than they must.
constexpr double kWeightOfParts = 1e-10;

// Those that the cost or a row rests on.
std::vector<bool> VariablesInUse(const Lifted& lifted) {
  std::vector<bool> is_used(lifted.size(), false);
  std::fill_n(is_used.begin(), lifted.plan_size + lifted.net_size, true);
  const auto use = [&](const Terms& terms) {
    for (const auto& [j, weight] : terms) is_used[j] = true;
  };
  use(lifted.cost.terms);
  use(lifted.squares);
  for (const Lifted::Row& row : lifted.rows) use(row.value.terms);
  for (int j = lifted.size() - 1; j >= 0; --j) {
    for (const Affine& piece : lifted.variables[j].pieces) {
      if (is_used[j]) use(piece.terms);
    }
  }
  return is_used;
}

// 0 for a component of the action or the plan that cannot move.
Vector UnitsOf(const Lifted& lifted, const std::vector<double>& values) {
  const int decisions = lifted.plan_size + lifted.net_size;
  double largest = 1;
  for (int j = 0; j < decisions; ++j) {
    if (lifted.low[j] < lifted.high[j])
      largest = std::max(largest, std::abs(values[j]));
  }
  Vector units(lifted.size());
  for (int j = 0; j < lifted.size(); ++j) {
    units[j] = j < lifted.plan_size ? kUnitPerValue * largest : 0;
    for (const Affine& piece : lifted.variables[j].pieces) {
      for (const auto& [k, weight] : piece.terms)
        units[j] = std::max(units[j], std::abs(weight) * units[k]);
    }
    if (const double range = lifted.high[j] - lifted.low[j];
        range > 0 || j < decisions)
      units[j] = std::min(units[j], range);
  }
  return units;
}

// Collects rows on the lifted variables as rows on their moves.
class RowWriter {
 public:
  explicit RowWriter(const LiftedProgram& target)
      : target_(target), places_(target.values.size(), -1) {
    for (int k = 0; k < std::ssize(target.variables); ++k)
      places_[target.variables[k]] = k;
  }

  int place(int variable) const { return places_[variable]; }
  int count() const { return static_cast<int>(bounds_.size()); }

  // Compares `value`, less any `variable`, with 0.
  void Add(const Affine& value, std::optional<int> variable = std::nullopt) {
    const size_t first = entries_.size();
    double squares = 0, bound = -value.At(target_.values);
    const auto add = [&](int j, double weight) {
      if (places_[j] < 0) return;
      entries_.emplace_back(count(), places_[j],
                            weight * target_.units[places_[j]]);
      squares += entries_.back().value() * entries_.back().value();
    };
    for (const auto& [j, weight] : value.terms) add(j, weight);
    if (variable) {
      add(*variable, -1);
      bound += target_.values[*variable];
    }
    if (entries_.size() == first) return;
    const double length = std::sqrt(squares);
    for (size_t k = first; k < entries_.size(); ++k)
      entries_[k] = {entries_[k].row(), entries_[k].col(),
                     entries_[k].value() / length};
    bounds_.push_back(bound / length);
  }

  void AddRange(int variable, double low, double high) {
    const int k = places_[variable];
    for (const auto& [sign, bound] : {std::pair(1, high), std::pair(-1, low)}) {
      entries_.emplace_back(count(), k, sign);
      bounds_.push_back(sign * (bound - target_.values[variable]) /
                        target_.units[k]);
    }
  }

  void Finish(ConvexProgram& program) const {
    program.rows = ToSparse(count(), target_.units.size(), entries_);
    program.bounds = ToVector(bounds_);
  }

 private:
  const LiftedProgram& target_;
  std::vector<int> places_;
  Entries entries_;
  std::vector<double> bounds_;
};

void AddRows(const Lifted& lifted, const std::vector<int>& variables,
             RowWriter& rows, ConvexProgram& program) {
  for (const bool are_equalities : {true, false}) {
    program.equalities = rows.count();
    for (const int j : variables) {
      if (lifted.variables[j].is_bent == are_equalities) continue;
      for (const Affine& piece : lifted.variables[j].pieces) rows.Add(piece, j);
    }
    for (const Lifted::Row& row : lifted.rows) {
      if (row.is_equality == are_equalities) rows.Add(row.value);
    }
  }
  for (const int j : variables) {
    if (j < lifted.plan_size) rows.AddRange(j, lifted.low[j], lifted.high[j]);
  }
  rows.Finish(program);
}

// Each of the action's variables, and each of the parts', gets that curvature.
void SetCurvatures(double of_action, double of_parts, ActionProgram& own) {
  Vector curvatures = Vector::Zero(own.program.size());
  curvatures.head(own.decisions()).setConstant(of_parts);
  curvatures.head(own.units.size()).setConstant(of_action);
  own.program.hessian = SparseDiagonal(curvatures);
}

}  // namespace

LiftedProgram::LiftedProgram(const Lifted& lifted, const Action& plan)
    : values(lifted.ValuesAt(plan)) {
  const Vector all_units = UnitsOf(lifted, values);
  const std::vector<bool> is_used = VariablesInUse(lifted);
  const auto take = [&](int first, int count, Action& origin,
                        std::vector<int>& components, Vector& their_units) {
    origin.assign(values.begin() + first, values.begin() + first + count);
    for (int j = 0; j < count; ++j) {
      if (all_units[first + j] == 0) continue;
      components.push_back(j);
      variables.push_back(first + j);
    }
    their_units = all_units.segment(first, count)(components);
  };
  if (lifted.net_size > 0) {
    take(lifted.plan_size, lifted.net_size, own.origin, own.components,
         own.units);
    take(0, lifted.plan_size, own.parts.origin, own.parts.components,
         own.parts.units);
  } else {
    take(0, lifted.plan_size, own.origin, own.components, own.units);
  }
  for (int j = lifted.plan_size + lifted.net_size; j < lifted.size(); ++j) {
    if (is_used[j] && all_units[j] > 0) variables.push_back(j);
  }
  units = all_units(variables);

  ConvexProgram& program = own.program;
  program.is_sparse = true;
  RowWriter rows(*this);
  AddRows(lifted, variables, rows, program);
  program.gradient = Vector::Zero(units.size());
  Vector curvatures = program.gradient;
  for (const auto& [j, weight] : lifted.cost.terms) {
    if (const int k = rows.place(j); k >= 0)
      program.gradient[k] = weight * units[k];
  }
  for (const auto& [j, weight] : lifted.squares) {
    const int k = rows.place(j);
    if (k < 0) continue;
    program.gradient[k] += 2 * weight * values[j] * units[k];
    curvatures[k] = 2 * weight * units[k] * units[k];
  }
  program.hessian = SparseDiagonal(curvatures);
  if ((curvatures.head(own.units.size()).array() > 0).all()) return;
  own.flattest = -ToVector(values)(variables).cwiseQuotient(units);
}

ActionProgram NearestProgram(const Lifted& set, const Action& plan) {
  ActionProgram own = LiftedProgram(set, plan).own;
  SetCurvatures(1, 0, own);
  own.flattest.reset();
  return own;
}

Action NearestPlan(const Lifted& set, const ActionSet& bounds,
                   const Action& plan) {
  ActionProgram own = LiftedProgram(set, plan).own;
  SetCurvatures(set.net_size > 0 ? 0 : 1, 1, own);
  return own.PlanAt(Minimizer(own.program, 1).point, bounds);
}

Action PlanNearestTo(const Lifted& set, const ActionSet& bounds,
                     const Action& plan, absl::Span<const double> action) {
  ActionProgram own = LiftedProgram(set, plan).own;
  SetCurvatures(1, kWeightOfParts, own);
  const Vector way = ToVector(action) - ToVector(own.origin);
  own.program.gradient.head(own.units.size()) =
      -way(own.components).cwiseQuotient(own.units);
  return own.PlanAt(Minimizer(own.program, 1).point, bounds);
}

}  // namespace nashd
