#include "agent/numeric/low_rank_system.h"

namespace nashd {
namespace {

// Fewer rows are as quickly solved whole.
constexpr int kLeastRowsToReduce = 100;
// Eliminating a row loses as many digits as the rest of it outweighs its
// diagonal by.
constexpr double kMostOutweighing = 1e3;
// From this part of its entries on, a large matrix multiplies faster as dense.
constexpr double kDenseFill = 0.15;

Matrix Times(const Sparse& left, const Matrix& right) {
  if (left.rows() >= kLeastRowsToReduce &&
      left.nonZeros() > kDenseFill * left.size())
    return Matrix(left) * right;
  return left * right;
}

}  // namespace

LowRankSystem::LowRankSystem(const Vector& diagonal, const Vector& weights,
                             const Sparse& left, const Matrix& right) {
  const Eigen::Index size = diagonal.size(), rank = right.rows();
  Vector inverse = Vector::Zero(size);
  for (int row = 0; row < size; ++row) {
    const double rest =
        weights[row] * left.row(row).cwiseAbs().dot(right.col(row).cwiseAbs());
    if (std::abs(rest) < kMostOutweighing * std::abs(diagonal[row])) {
      inverse[row] = 1 / diagonal[row];
    } else {
      kept_.push_back(row);
    }
  }
  const Eigen::Index kept = std::ssize(kept_);
  if (size < kLeastRowsToReduce || 2 * (kept + rank) > size) {
    Matrix whole = weights.asDiagonal() * Times(left, right);
    whole.diagonal() += diagonal;
    Factorize(whole);
    return;
  }
  inverse_diagonal_ = std::move(inverse);
  weighted_left_ = weights.asDiagonal() * left;
  right_ = right;
  // The unknowns are `right` times the solution, then its kept entries.
  Matrix reduced = Matrix::Zero(rank + kept, rank + kept);
  reduced.topLeftCorner(rank, rank) =
      Matrix(right * inverse_diagonal_.asDiagonal()) * weighted_left_;
  reduced.diagonal().head(rank).array() += 1;
  for (int k = 0; k < kept; ++k) {
    reduced.col(rank + k).head(rank) = -right.col(kept_[k]);
    reduced.row(rank + k).head(rank) = weighted_left_.row(kept_[k]).toDense();
    reduced(rank + k, rank + k) = diagonal[kept_[k]];
  }
  Factorize(reduced);
}

void LowRankSystem::Factorize(const Matrix& dense) {
  if (dense.size() == 0) return;
  row_scaling_ = dense.cwiseAbs().rowwise().maxCoeff().cwiseInverse();
  factors_ = Factorization(row_scaling_.asDiagonal() * dense);
}

Vector LowRankSystem::Solve(const Vector& values) const {
  if (inverse_diagonal_.size() == 0)
    return factors_.Solve(row_scaling_.cwiseProduct(values));
  const Eigen::Index rank = right_.rows(), kept = std::ssize(kept_);
  Vector reduced(rank + kept);
  reduced.head(rank) = right_ * inverse_diagonal_.cwiseProduct(values);
  reduced.tail(kept) = values(kept_);
  reduced = factors_.Solve(row_scaling_.cwiseProduct(reduced));
  Vector solution = inverse_diagonal_.cwiseProduct(
      values - weighted_left_ * reduced.head(rank));
  solution(kept_) = reduced.tail(kept);
  return solution;
}

}  // namespace nashd
