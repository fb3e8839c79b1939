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

Matrix SolveLinear(const Matrix& square, const Matrix& right) {
  if (right.size() == 0) return right;
  return square.partialPivLu().solve(right);
}

}  // namespace nashd
