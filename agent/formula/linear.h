#ifndef AGENT_FORMULA_LINEAR_H_
#define AGENT_FORMULA_LINEAR_H_

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "agent/formula/program.h"

namespace nashd {

// Indices of unknowns, in ascending order, and their weights.
using Terms = std::vector<std::pair<int, double>>;

// One comparison of a constraint, for each of its components.
struct LinearComparison {
  // The left side less the right: the terms plus the constant. No weight is 0.
  struct Row {
    Terms terms;
    double constant = 0;
  };

  // kAtMost, kAtLeast or kEqual, between each row and 0.
  Operation operation;
  std::vector<Row> rows;
};

// Reads a comparison, or a chain of two, between formulas that are linear in
// the names that change, such as "0 <= 3.2 + cumsum(x) <= 6.4". `terms_of`
// gives a component of such a name as a sum of unknowns. Errors are BadInput,
// with the place and a likely fix; `instead` is that for what is not linear.
absl::StatusOr<std::vector<LinearComparison>> Linearize(
    const Syntax& syntax, const Dictionary& dictionary,
    const std::function<Terms(int name, int component)>& terms_of,
    const std::string& instead);

}  // namespace nashd

#endif  // AGENT_FORMULA_LINEAR_H_
