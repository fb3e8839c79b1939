#ifndef AGENT_CONVEX_MINIMIZE_H_
#define AGENT_CONVEX_MINIMIZE_H_

#include "agent/convex/program.h"

namespace nashd {

// Solves one program by itself, with Mehrotra's (1992) interior-point method.
// Where points tie, it ends amid them. It gives the best iterate that it has
// met, so the caller must judge that: no point may meet the rows.
struct Minimizer {
  // The slopes of `program` should be of about the size `scale`.
  Minimizer(ConvexProgram program, double scale);

  Vector point, multipliers;
};

// A floor under the program's objective, by weak duality. It holds whatever the
// multipliers are, and is tight for those of the minimum.
struct DualFloor {
  // The Hessian must be diagonal, and some minimum lie between `low` and
  // `high`.
  DualFloor(const ConvexProgram& program, const Vector& multipliers, Vector low,
            Vector high);

  double value = 0;
  // How much higher it would be but for slopes that are 0 up to rounding.
  double rounding = 0;
};

}  // namespace nashd

#endif  // AGENT_CONVEX_MINIMIZE_H_
