#ifndef AGENT_CONVEX_DENSE_SYSTEM_H_
#define AGENT_CONVEX_DENSE_SYSTEM_H_

#include <vector>

#include "agent/convex/newton_system.h"

namespace nashd {

// For programs whose Hessian and rows may be full.
//
// Weights span 25 orders of magnitude, while a straight cost curves only by its
// proximal term. The usual normal equations would round that away. So only what
// is safe is eliminated, and the rest is factorized with pivoting.
class DenseSystem : public NewtonSystem {
 public:
  // `program` must outlive this object.
  explicit DenseSystem(const ConvexProgram& program) : program_(program) {}

  void Factorize(const Vector& diagonal, Vector weights) override;
  Solution Solve(const Vector& forces, const Vector& offsets) const override;
  Matrix Sensitivity(Eigen::Index count) const override;

 private:
  // The moves, followed by the multipliers of the kept rows.
  Matrix SolveKept(const Matrix& forces, const Matrix& gaps) const;

  const ConvexProgram& program_;
  Vector weights_;
  // The rows that stay equations. All others are folded into the Hessian.
  std::vector<int> kept_;
  // The variables that stay unknowns, and those that only their own diagonal
  // entry and the kept rows involve.
  std::vector<int> core_, eliminated_;
  Vector pivots_;
  // The kept rows' entries for the latter.
  Matrix links_;
  // Of what is left, on both sides.
  Vector scaling_;
  Factorization factors_;
};

}  // namespace nashd

#endif  // AGENT_CONVEX_DENSE_SYSTEM_H_
