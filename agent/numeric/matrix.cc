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

Matrix SolveLinear(const Matrix& square, const Matrix& right) {
  if (right.size() == 0) return right;
  return square.partialPivLu().solve(right);
}

}  // namespace nashd
