#ifndef AGENT_FORMULA_LINEAR_H_
#define AGENT_FORMULA_LINEAR_H_

#include <functional>
#include <string>
#include <vector>

#include "agent/formula/program.h"
#include "agent/numeric/affine.h"

namespace nashd {

// One comparison of a constraint, for each of its components.
struct LinearComparison {
  // kAtMost, kAtLeast or kEqual, between each row and 0.
  Operation operation;
  // The left side less the right.
  std::vector<Affine> rows;
};

// A component of a name that changes, over the unknowns.
using Substitution = std::function<Affine(int name, int component)>;

// Reads a comparison, or a chain of two, between formulas that are linear in
// the names that change, such as "0 <= 3.2 + cumsum(x) <= 6.4". Errors are
// BadInput, with the place and a likely fix; `instead` is that for what is not
// linear.
absl::StatusOr<std::vector<LinearComparison>> Linearize(
    const Syntax& syntax, const Dictionary& dictionary,
    const Substitution& substitution, const std::string& instead);

// Likewise for each component of a formula that is no comparison.
absl::StatusOr<std::vector<Affine>> LinearizeValue(
    const Syntax& syntax, const Dictionary& dictionary,
    const Substitution& substitution, const std::string& instead);

}  // namespace nashd

#endif  // AGENT_FORMULA_LINEAR_H_
