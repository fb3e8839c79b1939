#include "agent/numeric/matrix.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace nashd {

Spectrum::Spectrum(const Matrix& symmetric) {
  if (symmetric.size() == 0) return;
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(symmetric);
  values = solver.eigenvalues();
  vectors = solver.eigenvectors();
}

bool IsPositiveDefinite(const Matrix& symmetric) {
  return symmetric.llt().info() == Eigen::Success;
}

Factorization::Factorization(const Matrix& square) {
  if (square.size() == 0) return;
  const Eigen::PartialPivLU<Matrix> factorized(square);
  factors_ = factorized.matrixLU();
  permutation_ = factorized.permutationP();
}

Matrix Factorization::Solve(const Matrix& right) const {
  if (right.size() == 0) return right;
  Matrix solved = permutation_ * right;
  factors_.triangularView<Eigen::UnitLower>().solveInPlace(solved);
  factors_.triangularView<Eigen::Upper>().solveInPlace(solved);
  return solved;
}

Matrix SolveLinear(const Matrix& square, const Matrix& right) {
  if (right.size() == 0) return right;
  return square.partialPivLu().solve(right);
}

}  // namespace nashd
