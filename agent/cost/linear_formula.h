#ifndef AGENT_COST_LINEAR_FORMULA_H_
#define AGENT_COST_LINEAR_FORMULA_H_

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "agent/base/status.h"
#include "agent/numeric/action_set.h"

namespace nashd {

// The value of a parameter, by the name that a formula gives it.
using ParameterLookup =
    std::function<std::optional<double>(const std::string&)>;

// Reads a comparison, or a chain of two, between formulas that are linear in an
// action `x` of `size` components, such as "0 <= 3.2 + cumsum(x) <= 6.4". Gives
// one row for each component and side; a row's weights may all be 0. Errors are
// BadInput, with the place and a likely fix.
absl::StatusOr<std::vector<Constraint>> ParseLinearComparison(
    const std::string& text, int size, const ParameterLookup& parameter);

}  // namespace nashd

#endif  // AGENT_COST_LINEAR_FORMULA_H_
