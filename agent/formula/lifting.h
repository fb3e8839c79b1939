#ifndef AGENT_FORMULA_LIFTING_H_
#define AGENT_FORMULA_LIFTING_H_

#include <functional>

#include "agent/formula/form.h"
#include "agent/formula/program.h"

namespace nashd {

// A component of a name that changes.
using FormOfName = std::function<Form(int name, int component)>;

// Makes `sign` times a formula of one number the cost of `lifted`. Fails with
// BadInput, quoting the piece, unless that is convex by its form and other
// players only change its slopes.
absl::Status LiftCost(const Syntax& syntax, const Program& program,
                      const FormOfName& form_of, double sign, Lifted& lifted);

// Adds the rows of a constraint, which must be one that Linearize reads. Fails
// likewise if it is too large.
absl::Status LiftConstraint(const Syntax& syntax, const Program& program,
                            const FormOfName& form_of, Lifted& lifted);

}  // namespace nashd

#endif  // AGENT_FORMULA_LIFTING_H_
