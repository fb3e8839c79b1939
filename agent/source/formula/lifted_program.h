#ifndef AGENT_SOURCE_FORMULA_LIFTED_PROGRAM_H_
#define AGENT_SOURCE_FORMULA_LIFTED_PROGRAM_H_

#include <vector>

#include "agent/formula/lifted.h"
#include "agent/source/action_program.h"

namespace nashd {

// Lifted formulas as a sparse program around one plan.
struct LiftedProgram {
  // `plan` must be within its bounds.
  LiftedProgram(const Lifted& lifted, const Action& plan);

  // Of all the lifted variables, at the plan.
  std::vector<double> values;
  // Its stiffness is left at 1.
  ActionProgram own;
  // For each of its variables: which lifted one it moves, and in what unit.
  std::vector<int> variables;
  Vector units;
};

// The set alone, with half of the action's squared move as the cost.
ActionProgram NearestProgram(const Lifted& set, const Action& plan);

// The plan nearest to `plan` that meets the rows, if any does; or the one whose
// net is nearest to `action`. `bounds` are those of the plan, which is within
// them.
Action NearestPlan(const Lifted& set, const ActionSet& bounds,
                   const Action& plan);
Action PlanNearestTo(const Lifted& set, const ActionSet& bounds,
                     const Action& plan, absl::Span<const double> action);

}  // namespace nashd

#endif  // AGENT_SOURCE_FORMULA_LIFTED_PROGRAM_H_
