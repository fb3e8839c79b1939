#ifndef AGENT_CONVEX_SPARSE_SYSTEM_H_
#define AGENT_CONVEX_SPARSE_SYSTEM_H_

#include <memory>

#include "agent/convex/newton_system.h"

namespace nashd {

// For programs with a few entries in most rows and columns, and a Hessian that
// is mostly diagonal. Its work then grows in step with their size.
//
// It eliminates the variables and factorizes the rows' normal equations by
// Cholesky, in one order that is found beforehand. Rounding then only softens
// the rows, the more the less a variable curves, which does not change where
// the steps lead (Wright, 1999). Variables that are in many rows, or off the
// Hessian's diagonal, form a dense border. `program` must outlive the result.
std::unique_ptr<NewtonSystem> MakeSparseSystem(const ConvexProgram& program);

}  // namespace nashd

#endif  // AGENT_CONVEX_SPARSE_SYSTEM_H_
