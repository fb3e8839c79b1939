#ifndef AGENT_CONVEX_PROGRAM_H_
#define AGENT_CONVEX_PROGRAM_H_

#include "agent/numeric/sparse.h"

namespace nashd {

// Minimize    v' hessian v / 2 + gradient' v
// subject to  rows v <= bounds, with equality in the first `equalities` rows.
//
// Rows should have a length of about 1, and variables move by about 1.
struct ConvexProgram {
  Eigen::Index size() const { return gradient.size(); }
  // Appends inequalities, and scales them to a length of 1.
  void AddRows(const Matrix& more, const Vector& their_bounds);

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(hessian, gradient, rows, bounds, equalities, is_sparse);
  }

  // Positive semidefinite. As one player's part of a game it may be any square
  // matrix, and `hessian v + gradient` is then the slope that the rows balance.
  Sparse hessian;
  Vector gradient;
  Sparse rows;
  Vector bounds;
  int equalities = 0;
  // Whether it suits MakeSparseSystem.
  bool is_sparse = false;
};

}  // namespace nashd

#endif  // AGENT_CONVEX_PROGRAM_H_
