#ifndef AGENT_CONVEX_NEWTON_SYSTEM_H_
#define AGENT_CONVEX_NEWTON_SYSTEM_H_

#include "agent/convex/program.h"

namespace nashd {

// The equations of a Newton step on a program:
//   (hessian + diagonal) moves + rows' multipliers = forces,
//   multipliers = weights * (rows moves) + offsets.
class NewtonSystem {
 public:
  struct Solution {
    Vector moves, multipliers;
  };

  virtual ~NewtonSystem() = default;

  // Must come before the rest.
  virtual void Factorize(const Vector& diagonal, Vector weights) = 0;
  // Not finite if the equations are singular.
  virtual Solution Solve(const Vector& forces, const Vector& offsets) const = 0;
  // How the first `count` variables move per unit of force on each of them.
  virtual Matrix Sensitivity(Eigen::Index count) const = 0;
};

}  // namespace nashd

#endif  // AGENT_CONVEX_NEWTON_SYSTEM_H_
