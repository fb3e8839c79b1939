#ifndef AGENT_NUMERIC_QUADRATIC_PROGRAM_H_
#define AGENT_NUMERIC_QUADRATIC_PROGRAM_H_

#include "agent/numeric/matrix.h"

namespace nashd {

// Minimizes   u'Hu / 2 + g'u + max_i (heights_i + slopes_i'u)
// subject to  normals_k'u <= bounds_k.
//
// A dense dual active-set method: that of Goldfarb and Idnani (1983), with the
// planes' weights kept on the simplex as in Kiwiel (1989). Repeated, parallel
// and dependent planes and rows do no harm.
struct QuadraticProgram {
  struct Solution {
    // If not, the rows with a positive multiplier contradict each other.
    bool is_feasible = false;
    Vector point;
    // Of the planes, adding up to 1, and of the rows.
    Vector weights, multipliers;
    // On request: the point moves by -sensitivity * d when g moves by d, as
    // long as the same planes and rows bind.
    Matrix sensitivity;
  };

  // Rows hold to this distance, so `u` should be scaled to be about 1.
  static constexpr double kRowTolerance = 1e-14;

  // The program whose solution is the feasible point nearest to 0.
  static QuadraticProgram Projection(Matrix normals, Vector bounds);

  Solution Solve(bool wants_sensitivity = false) const;

  // Positive definite.
  Matrix hessian;
  Vector gradient;
  // One column for each plane, of which there is at least one.
  Matrix slopes;
  Vector heights;
  // One column of length 1 for each row.
  Matrix normals;
  Vector bounds;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_QUADRATIC_PROGRAM_H_
