#ifndef AGENT_NUMERIC_MATRIX_H_
#define AGENT_NUMERIC_MATRIX_H_

#include <Eigen/Core>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/types/span.h"

namespace nashd {

using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;

inline Vector ToVector(absl::Span<const double> values) {
  return Vector::Map(values.data(), std::ssize(values));
}
inline std::vector<double> ToList(const Vector& values) {
  return {values.data(), values.data() + values.size()};
}
// The largest magnitude of any entry; 0 if there is none.
inline double MaxNorm(const Vector& values) {
  return values.size() > 0 ? values.cwiseAbs().maxCoeff() : 0;
}

// The eigenvalues of a symmetric matrix in ascending order, and its
// eigenvectors as columns.
struct Spectrum {
  explicit Spectrum(const Matrix& symmetric);

  Vector values;
  Matrix vectors;
};

bool IsPositiveDefinite(const Matrix& symmetric);

// A square matrix, factorized with partial pivoting.
class Factorization {
 public:
  Factorization() = default;
  explicit Factorization(const Matrix& square);

  // As SolveLinear.
  Matrix Solve(const Matrix& right) const;

 private:
  Matrix factors_;
  Eigen::PermutationMatrix<Eigen::Dynamic> permutation_;
};

// X with `square * X == right`. Not finite if `square` is singular.
Matrix SolveLinear(const Matrix& square, const Matrix& right);

}  // namespace nashd

namespace Eigen {

// For cereal, which looks for it in the namespace of the type.
template <typename Archive, int kColumns>
void serialize(Archive& archive, Matrix<double, Dynamic, kColumns>& matrix) {
  int64_t rows = matrix.rows(), columns = matrix.cols();
  archive(rows, columns);
  if constexpr (Archive::is_loading::value) matrix.resize(rows, columns);
  for (double& entry : std::span(matrix.data(), matrix.size())) archive(entry);
}

}  // namespace Eigen

#endif  // AGENT_NUMERIC_MATRIX_H_
