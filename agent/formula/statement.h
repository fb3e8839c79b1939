#ifndef AGENT_FORMULA_STATEMENT_H_
#define AGENT_FORMULA_STATEMENT_H_

#include <optional>
#include <vector>

#include "agent/formula/lifted.h"
#include "agent/formula/program.h"

namespace nashd {

// A player's cost formula, tied to the variables of its lifted set.
struct Statement {
  // What a name that changes stands for. Each component is the player's own
  // share plus that of the others.
  struct Input {
    // The variables of the former, which may end early.
    int first_own = 0, own = 0;
    // Where the latter begins among the others' values, if there is any.
    std::optional<int> first_other;
  };

  // `set` with this cost, while the others play those values. Fails as
  // LiftCost.
  absl::StatusOr<Lifted> Over(Lifted set,
                              absl::Span<const double> others) const;

  Syntax syntax;
  Program program;
  // By name.
  std::vector<Input> inputs;
  // -1 for a payoff.
  double sign = 1;
};

// The variable, or its value if its range leaves it only one.
Affine VariableOf(const Lifted& lifted, int index);

}  // namespace nashd

#endif  // AGENT_FORMULA_STATEMENT_H_
