#ifndef AGENT_FORMULA_LIFTED_H_
#define AGENT_FORMULA_LIFTED_H_

#include <vector>

#include "agent/numeric/affine.h"

namespace nashd {

// Formulas, rewritten with one more variable for each kink, square and running
// total. What is left is linear rows, and a cost of linear terms and squares.
struct Lifted {
  // The largest of its pieces, which name earlier variables only. One without
  // any is a component of the plan.
  struct Variable {
    std::vector<Affine> pieces;
    // It is no affine function of the plan, but a convex one. Rows then only
    // keep it from falling below its pieces, so nothing may gain by its rising.
    bool is_bent = false;
    // In its formula's text.
    size_t place = 0;
  };
  // The value is at most 0, or else equal to that.
  struct Row {
    Affine value;
    bool is_equality = false;
  };

  int size() const { return static_cast<int>(variables.size()); }
  // Gives its index. Its range is that of its pieces.
  int Add(Variable variable);
  // Of all variables.
  std::vector<double> ValuesAt(absl::Span<const double> plan) const;
  double CostAt(absl::Span<const double> values) const;
  // The sizes of the cost's terms together, but for the constant.
  double TermsAt(absl::Span<const double> values) const;
  // The largest excess of a row, relative to its terms.
  double ExcessAt(absl::Span<const double> values) const;

  // The first so many variables are the plan. The action is that too, or else
  // the `net_size` variables that follow.
  int plan_size = 0, net_size = 0;
  std::vector<Variable> variables;
  // Bounds for the plan, and what follows from those for the rest.
  std::vector<double> low, high;
  std::vector<Row> rows;
  Affine cost;
  // Variables whose squares it adds, with their weights.
  Terms squares;
  // Whether the cost's terms depend on the other players. Nothing else but its
  // constant does.
  bool is_coupled = false;
};

}  // namespace nashd

#endif  // AGENT_FORMULA_LIFTED_H_
