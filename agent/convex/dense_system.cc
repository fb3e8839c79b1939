#include "agent/convex/dense_system.h"

#include <algorithm>
#include <cmath>

#include "agent/base/invariant.h"

namespace nashd {
namespace {

// Folding a row of this weight, or eliminating a variable with this pivot,
// costs four digits.
constexpr double kHeaviestFold = 1e4, kLeastPivot = 1e-4;
// So few rows of several variables are all kept, which keeps a diagonal Hessian
// diagonal.
constexpr int kFewRows = 8;

bool IsDiagonal(const Sparse& matrix) {
  for (int row = 0; row < matrix.rows(); ++row) {
    for (Sparse::InnerIterator entry(matrix, row); entry; ++entry) {
      if (entry.col() != row) return false;
    }
  }
  return true;
}

Matrix DenseRows(const Sparse& matrix, const std::vector<int>& rows) {
  Matrix dense = Matrix::Zero(std::ssize(rows), matrix.cols());
  for (int k = 0; k < dense.rows(); ++k) {
    for (Sparse::InnerIterator entry(matrix, rows[k]); entry; ++entry)
      dense(k, entry.col()) = entry.value();
  }
  return dense;
}

}  // namespace

void DenseSystem::Factorize(const Vector& diagonal, Vector weights) {
  const ConvexProgram& program = program_;
  weights_ = std::move(weights);
  kept_.clear();
  core_.clear();
  eliminated_.clear();
  scaling_.resize(0);
  factors_ = {};
  NASHD_INVARIANT(diagonal.size() == program.size() &&
                  weights_.size() == program.rows.rows());
  Vector added = diagonal;
  std::vector<int> light;
  for (int row = 0; row < weights_.size(); ++row) {
    if (weights_[row] == 0) continue;
    if (program.rows.row(row).nonZeros() > 1) {
      (weights_[row] > kHeaviestFold ? kept_ : light).push_back(row);
    } else if (const Sparse::InnerIterator entry(program.rows, row); entry) {
      added[entry.col()] += weights_[row] * entry.value() * entry.value();
    }
  }
  if (std::ssize(light) <= kFewRows) {
    kept_.insert(kept_.end(), light.begin(), light.end());
    light.clear();
  }
  const bool is_diagonal = light.empty() && IsDiagonal(program.hessian);
  const Vector whole = program.hessian.diagonal() + added;
  for (int j = 0; j < program.size(); ++j)
    (is_diagonal && whole[j] >= kLeastPivot ? eliminated_ : core_).push_back(j);
  pivots_ = whole(eliminated_);

  const auto core = std::ssize(core_), kept = std::ssize(kept_);
  const Matrix rows = DenseRows(program.rows, kept_);
  links_ = rows(Eigen::all, eliminated_);
  if (core + kept == 0) return;
  Matrix matrix = Matrix::Zero(core + kept, core + kept);
  if (!is_diagonal) matrix.topLeftCorner(core, core) = program.hessian;
  matrix.diagonal() << whole(core_), -weights_(kept_).cwiseInverse();
  if (!light.empty()) {
    const Matrix folded = weights_(light).cwiseSqrt().asDiagonal() *
                          DenseRows(program.rows, light);
    matrix.topLeftCorner(core, core).noalias() += folded.transpose() * folded;
  }
  matrix.bottomLeftCorner(kept, core) = rows(Eigen::all, core_);
  matrix.topRightCorner(core, kept) = rows(Eigen::all, core_).transpose();
  matrix.bottomRightCorner(kept, kept).noalias() -=
      Matrix(links_ * pivots_.cwiseInverse().asDiagonal()) * links_.transpose();
  scaling_ =
      matrix.diagonal().cwiseAbs().cwiseMax(1).cwiseSqrt().cwiseInverse();
  factors_ =
      Factorization(scaling_.asDiagonal() * matrix * scaling_.asDiagonal());
}

Matrix DenseSystem::SolveKept(const Matrix& forces, const Matrix& gaps) const {
  const auto core = std::ssize(core_), kept = std::ssize(kept_);
  const Matrix free =
      pivots_.cwiseInverse().asDiagonal() * forces(eliminated_, Eigen::all);
  Matrix right(core + kept, forces.cols());
  right.topRows(core) = forces(core_, Eigen::all);
  right.bottomRows(kept) = gaps - links_ * free;
  const Matrix solved =
      scaling_.asDiagonal() * factors_.Solve(scaling_.asDiagonal() * right);
  Matrix all(forces.rows() + kept, forces.cols());
  all(core_, Eigen::all) = solved.topRows(core);
  all(eliminated_, Eigen::all) =
      free - pivots_.cwiseInverse().asDiagonal() *
                 (links_.transpose() * solved.bottomRows(kept));
  all.bottomRows(kept) = solved.bottomRows(kept);
  return all;
}

NewtonSystem::Solution DenseSystem::Solve(const Vector& forces,
                                          const Vector& offsets) const {
  Vector folded = offsets;
  folded(kept_).setZero();
  const Vector all = SolveKept(forces - program_.rows.transpose() * folded,
                               -offsets(kept_).cwiseQuotient(weights_(kept_)));
  Solution solution{all.head(forces.size())};
  solution.multipliers =
      weights_.cwiseProduct(program_.rows * solution.moves) + offsets;
  solution.multipliers(kept_) = all.tail(std::ssize(kept_));
  return solution;
}

Matrix DenseSystem::Sensitivity(Eigen::Index count) const {
  return SolveKept(Matrix::Identity(program_.size(), count),
                   Matrix::Zero(std::ssize(kept_), count))
      .topRows(count);
}

}  // namespace nashd
