#ifndef AGENT_SOURCE_FORMULA_COST_SCALES_H_
#define AGENT_SOURCE_FORMULA_COST_SCALES_H_

#include "agent/source/formula/lifted_program.h"

namespace nashd {

// What a move of one unit costs in a program whose Hessian is diagonal. It is
// that of a typical variable, however steep a penalty on others is.
double StiffnessOf(const ConvexProgram& program);

// What a gain at the plan is compared with: a tenth of what the cost's terms
// come to there or, if that is less, would come to if all were typical. It is
// at least the gentlest of them, and what the prices charge for one component.
// So neither a constant nor a penalty raises it.
//
// `charges` are the prices per unit of the action's variables, and `stakes` add
// to the size of each variable's slope.
double YardstickOf(const Lifted& lifted, const LiftedProgram& around,
                   const Vector& charges, const Vector& stakes);

// What rounding the plan can cost or save: by its terms, and by the kinks that
// it sits on, which may be those of a steep penalty.
double RoundingOfGain(const Lifted& lifted, const LiftedProgram& around,
                      const Vector& prices);

// How far two ways of computing the cost may differ near the plan.
double RoundingOfCost(const Lifted& lifted, const LiftedProgram& around);

}  // namespace nashd

#endif  // AGENT_SOURCE_FORMULA_COST_SCALES_H_
