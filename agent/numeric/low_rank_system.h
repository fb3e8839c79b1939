#ifndef AGENT_NUMERIC_LOW_RANK_SYSTEM_H_
#define AGENT_NUMERIC_LOW_RANK_SYSTEM_H_

#include <vector>

#include "agent/numeric/sparse.h"

namespace nashd {

// The square matrix `diagonal + weights * left * right`, factorized. `diagonal`
// and `weights` stand for diagonal matrices.
//
// Where it has far more rows than `right` has, those in which the diagonal
// holds its own are eliminated first. They are the slack ones among many
// limits, so the work grows with the cube of those that bind, and only linearly
// with the rest.
class LowRankSystem {
 public:
  LowRankSystem(const Vector& diagonal, const Vector& weights,
                const Sparse& left, const Matrix& right);

  // Not finite if the matrix is singular.
  Vector Solve(const Vector& values) const;

  // Of the dense system that is left.
  Eigen::Index dense_size() const { return row_scaling_.size(); }

 private:
  void Factorize(const Matrix& dense);

  std::vector<int> kept_;
  // Empty if no row is eliminated. The diagonal's inverse is 0 in kept rows.
  Vector inverse_diagonal_;
  Sparse weighted_left_;
  Matrix right_;

  Vector row_scaling_;
  Factorization factors_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_LOW_RANK_SYSTEM_H_
