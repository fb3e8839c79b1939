#include "agent/cost/plans.h"

#include <algorithm>
#include <set>

#include "agent/base/text.h"
#include "agent/formula/lifting.h"
#include "agent/formula/statement.h"
#include "agent/game/build_parts.h"
#include "agent/game/private_formulas.h"
#include "agent/numeric/polytope.h"
#include "agent/source/formula/lifted_program.h"

namespace nashd {
namespace {

// Every reply of a black box works on a dense matrix of rows by components.
constexpr size_t kMaxConstraintRows = 5000;
// A plan that meets all rows this closely, relative to their terms, settles
// that there is one.
constexpr double kProvingExcess = 1e-13;

class PlansBuilder {
 public:
  PlansBuilder(const Player& player, const local::Cost& cost)
      : player_(player), cost_(cost), parameters_(ParametersOf(cost)) {}

  absl::StatusOr<Plans> Run() {
    if (cost_.parts().empty()) {
      plans_ = {player_.set, player_.start};
      AddPlanVariables(player_.set, player_.start);
      if (player_.set.sum)
        plans_.lifted.rows.push_back({SumOf(0, *player_.set.sum), true});
    } else {
      RETURN_IF_ERROR(AddParts());
    }
    for (const local::Cost::Constraint& constraint : cost_.constraints()) {
      RETURN_IF_ERROR(
          Within(absl::StrCat(constraint.origin(), ": player '", player_.name,
                              "': action.constraints"),
                 AddConstraint(constraint)));
    }
    RETURN_IF_ERROR(CheckNotEmpty());
    return std::move(plans_);
  }

 private:
  // Something that was written, and gives rows.
  struct Cause {
    std::string origin, text;
  };

  int size() const { return player_.set.size(); }

  // A sum that leaves no choice fixes them, since an interior-point method
  // needs room.
  void AddPlanVariables(const ActionSet& set, const Action& inside) {
    Lifted& lifted = plans_.lifted;
    const bool is_fixed = set.FreeComponents().empty();
    for (int j = 0; j < set.size(); ++j) {
      lifted.low.push_back(is_fixed ? inside[j] : set.min[j]);
      lifted.high.push_back(is_fixed ? inside[j] : set.max[j]);
    }
    lifted.plan_size += set.size();
    lifted.variables.resize(lifted.plan_size);
  }

  // Of as many variables as the action has, less `total`.
  Affine SumOf(int first, double total) const {
    Affine sum{.constant = -total};
    for (int j = first; j < first + size(); ++j) {
      const Affine one = VariableOf(plans_.lifted, j);
      sum.terms.insert(sum.terms.end(), one.terms.begin(), one.terms.end());
      sum.constant += one.constant;
    }
    return sum;
  }

  Affine OverVariables(const Affine& over_plan) const {
    Affine value{.constant = over_plan.constant};
    for (const auto& [j, weight] : over_plan.terms) {
      const Affine one = VariableOf(plans_.lifted, j);
      if (!one.terms.empty()) value.terms.emplace_back(j, weight);
      value.constant += weight * one.constant;
    }
    return value;
  }

  // `sign * value <= 0`, for the latest cause.
  void AddDenseRow(double sign, const Affine& value) {
    std::vector<double> weights(plans_.set.size(), 0);
    for (const auto& [j, weight] : value.terms) weights[j] = sign * weight;
    plans_.set.constraints.push_back({weights, -sign * value.constant});
    causes_of_rows_.push_back(causes_.size() - 1);
  }

  void AddSum(const Cause& cause, const Affine& over_plan,
              const Affine& over_variables) {
    if (over_plan.terms.empty()) return;
    causes_.push_back(cause);
    for (const double sign : {1, -1}) AddDenseRow(sign, over_plan);
    if (!over_variables.terms.empty())
      plans_.lifted.rows.push_back({over_variables, true});
  }

  absl::Status AddParts() {
    ASSIGN_OR_RETURN(BuiltParts built, BuildParts(player_.name, cost_));
    if (built.parts.size() != size())
      return BadInput(cost_.parts(0).origin(), ": player '", player_.name,
                      "': its parts and its action differ in size");
    plans_ = {std::move(built.plans), std::move(built.start),
              std::move(built.parts)};
    for (const Player& part : built.each)
      AddPlanVariables(part.set, part.start);
    for (int k = 0; k < cost_.parts_size(); ++k) {
      const std::optional<double>& total = built.each[k].set.sum;
      if (!total) continue;
      Affine sum{.constant = -*total};
      for (int j = 0; j < size(); ++j)
        sum.terms.emplace_back(k * size() + j, 1);
      AddSum({cost_.parts(k).origin(),
              absl::StrCat("the sum of '", built.each[k].name, "'")},
             sum, OverVariables(sum));
    }
    AddNet();
    return absl::OkStatus();
  }

  // With what the action's own bounds and sum ask of it.
  void AddNet() {
    Lifted& lifted = plans_.lifted;
    Parts& parts = *plans_.parts;
    const ActionSet &allowed = player_.set,
                    implied = std::exchange(parts.actions, allowed);
    const std::string& origin = cost_.parts(0).origin();
    lifted.net_size = size();
    for (const Affine& component : parts.net)
      lifted.Add({{OverVariables(component)}});
    for (const double sign : {1, -1}) {
      causes_.push_back({origin, sign > 0 ? "action.max" : "action.min"});
      for (int j = 0; j < size(); ++j) {
        const double bound = (sign > 0 ? allowed.max : allowed.min)[j];
        if (sign * bound >= sign * (sign > 0 ? implied.max : implied.min)[j])
          continue;
        const Affine limit{.constant = bound};
        AddDenseRow(sign, Plus(parts.net[j], -1, limit));
        lifted.rows.push_back({Times(
            sign, Plus(VariableOf(lifted, lifted.plan_size + j), -1, limit))});
      }
    }
    if (!allowed.sum) return;
    Affine sum{.constant = -*allowed.sum};
    for (const Affine& component : parts.net) sum = Plus(sum, 1, component);
    AddSum({origin, "action.sum"}, sum, SumOf(lifted.plan_size, *allowed.sum));
  }

  // One row for each component and side, but for those that hold whatever the
  // plan is.
  absl::Status AddConstraint(const local::Cost::Constraint& constraint) {
    const std::string quoted =
        absl::StrCat("\"", Printable(constraint.formula(), 80), "\"");
    causes_.push_back({constraint.origin(), quoted});
    ASSIGN_OR_RETURN(const Syntax syntax, Syntax::Parse(constraint.formula()));
    const Scope scope{.self = &player_, .parameters = parameters_};
    std::vector<Variable> variables;
    const auto over_plan = [&](int name, int component) {
      const int j = variables[name].first + component;
      return plans_.parts && variables[name].kind != Variable::Kind::kPart
                 ? plans_.parts->net[j]
                 : Affine{{{j, 1}}};
    };
    ASSIGN_OR_RETURN(
        const std::vector<LinearComparison> comparisons,
        Linearize(syntax, Variable::Lookup(syntax, scope, variables), over_plan,
                  "put it into the cost as a penalty"));
    for (const auto& [operation, rows] : comparisons) {
      for (const double sign : {1, -1}) {
        if (operation == (sign > 0 ? Operation::kAtLeast : Operation::kAtMost))
          continue;
        for (const Affine& row : rows) {
          if (row.terms.empty() && sign * row.constant > 0)
            return BadInput(quoted, " is false whatever x is");
          if (!row.terms.empty()) AddDenseRow(sign, row);
          if (causes_of_rows_.size() > kMaxConstraintRows)
            return BadInput("there are more than the limit of ",
                            kMaxConstraintRows, " rows");
        }
      }
    }
    if (Lift(syntax, scope).ok()) return absl::OkStatus();
    // One that is too large for that keeps its long rows.
    for (const auto& [operation, rows] : comparisons) {
      for (const Affine& row : rows)
        plans_.lifted.rows.push_back(
            {Times(operation == Operation::kAtLeast ? -1 : 1,
                   OverVariables(row)),
             operation == Operation::kEqual});
    }
    return absl::OkStatus();
  }

  absl::Status Lift(const Syntax& syntax, const Scope& scope) {
    Lifted& lifted = plans_.lifted;
    std::vector<Variable> variables;
    ASSIGN_OR_RETURN(
        const Program program,
        Program::Compile(syntax, Variable::Lookup(syntax, scope, variables)));
    const auto form_of = [&](int name, int component) {
      return Form{VariableOf(
          lifted, FirstVariableOf(variables[name], lifted) + component)};
    };
    return LiftConstraint(syntax, program, form_of, lifted);
  }

  // The sparse rows find a plan quickly. Only the dense ones can tell what is
  // wrong.
  absl::Status CheckNotEmpty() {
    if (causes_of_rows_.empty()) return absl::OkStatus();
    const Lifted& lifted = plans_.lifted;
    const auto is_plan = [&](const Action& plan) {
      return lifted.ExcessAt(lifted.ValuesAt(plan)) <= kProvingExcess &&
             plans_.set.Contains(plan);
    };
    if (is_plan(plans_.start)) return absl::OkStatus();
    Action nearest = NearestPlan(lifted, plans_.set, plans_.start);
    ActionSet{plans_.set.min, plans_.set.max, plans_.set.sum}.Project(nearest);
    if (is_plan(nearest)) {
      if (plans_.parts) plans_.start = std::move(nearest);
      return absl::OkStatus();
    }
    std::vector<std::string> names;
    std::set<size_t> blamed;
    const std::vector<int> conflict = ConflictIn(plans_.set);
    for (const int source : conflict) {
      if (source >= 0 && blamed.insert(causes_of_rows_[source]).second)
        names.push_back(causes_[causes_of_rows_[source]].text);
    }
    if (blamed.empty()) return absl::OkStatus();
    if (std::ranges::count(conflict, Polytope::kSum) > 0)
      names.emplace_back("action.sum");
    if (std::ranges::count(conflict, Polytope::kBound) > 0)
      names.emplace_back(plans_.parts ? "the parts' bounds" : "the bounds");
    return BadInput(causes_[*blamed.begin()].origin, ": player '", player_.name,
                    "': no ", plans_.parts ? "plan" : "action",
                    " meets all of these: ", ShortList(names),
                    "; loosen one of them");
  }

  const Player& player_;
  const local::Cost& cost_;
  const ParameterMap parameters_;
  Plans plans_;
  std::vector<Cause> causes_;
  // For each of the set's constraints.
  std::vector<size_t> causes_of_rows_;
};

}  // namespace

int FirstVariableOf(const Variable& variable, const Lifted& set) {
  const bool is_net =
      variable.kind != Variable::Kind::kPart && set.net_size > 0;
  return (is_net ? set.plan_size : 0) + variable.first;
}

absl::StatusOr<Plans> BuildPlans(const Player& player,
                                 const local::Cost& cost) {
  return PlansBuilder(player, cost).Run();
}

}  // namespace nashd
