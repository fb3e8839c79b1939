#include "agent/convex/sparse_system.h"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCholesky>
#include <algorithm>

#include "agent/base/invariant.h"

namespace nashd {
namespace {

using Columns = Eigen::SparseMatrix<double>;

// A variable in more rows than this would tie them all to each other.
constexpr int kLongestColumn = 30;
// The diagonal of the normal equations grows by this part, which keeps the
// pivots positive.
constexpr double kLift = 4e-15;
// Stands in for the inverse of a weight of 0.
constexpr double kDropped = 1e100;

// So many right sides are solved together, and stay in the cache meanwhile.
constexpr int kPanelWidth = 12;
using Panel =
    Eigen::Matrix<double, Eigen::Dynamic, kPanelWidth, Eigen::RowMajor>;
using PanelRow = Eigen::Matrix<double, 1, kPanelWidth>;

class SparseSystem : public NewtonSystem {
 public:
  explicit SparseSystem(const ConvexProgram& program) : program_(program) {
    for (int row = 0; row < program.rows.rows(); ++row) {
      if (program.rows.row(row).nonZeros() > 1) {
        kept_.push_back(row);
      } else if (const Sparse::InnerIterator entry(program.rows, row); entry) {
        folded_.emplace_back(row, entry.col(), entry.value());
      }
    }
    GatherKeptRows();
    FindBorder();
    OrderKeptRows();
    LayOutNormalEquations();
  }

  void Factorize(const Vector& diagonal, Vector weights) override {
    NASHD_INVARIANT(diagonal.size() == program_.size() &&
                    weights.size() == program_.rows.rows());
    weights_ = std::move(weights);
    Vector whole = curvatures_ + diagonal;
    for (const Eigen::Triplet<double>& entry : folded_)
      whole[entry.col()] +=
          weights_[entry.row()] * entry.value() * entry.value();
    compliances_ = whole.cwiseInverse();
    compliances_(border_).setZero();
    if (!kept_.empty()) FactorizeNormalEquations();
    if (border_.empty()) return;
    border_multipliers_ = SolveNormal(border_rows_);
    Matrix schur = border_hessian_;
    schur.diagonal() = whole(border_);
    schur.noalias() += border_rows_.transpose() * border_multipliers_;
    border_factors_ = Factorization(schur);
  }

  Solution Solve(const Vector& forces, const Vector& offsets) const override {
    // A heavy row's offset would drown the forces, so it stays on its own side.
    Vector light = offsets, gaps = Vector::Zero(std::ssize(kept_));
    for (int k = 0; k < gaps.size(); ++k) {
      if (const int row = kept_[k]; weights_[row] > 1)
        gaps[k] = -std::exchange(light[row], 0) / weights_[row];
    }
    const Vector left = forces - program_.rows.transpose() * light;
    Vector multipliers =
        SolveNormal(Vector(rows_ * compliances_.cwiseProduct(left) - gaps));
    Vector of_border;
    if (!border_.empty()) {
      of_border = border_factors_.Solve(left(border_) -
                                        border_rows_.transpose() * multipliers);
      multipliers += border_multipliers_ * of_border;
    }
    Solution solution{
        compliances_.cwiseProduct(left - rows_.transpose() * multipliers),
        std::move(light)};
    solution.moves(border_) = of_border;
    solution.multipliers(kept_) += multipliers;
    for (const Eigen::Triplet<double>& entry : folded_)
      solution.multipliers[entry.row()] +=
          weights_[entry.row()] * entry.value() * solution.moves[entry.col()];
    return solution;
  }

  Matrix Sensitivity(Eigen::Index count) const override {
    Matrix moves = compliances_.head(count).asDiagonal();
    Panel panel(std::ssize(kept_), kPanelWidth);
    for (Eigen::Index first = 0; first < count && !kept_.empty();
         first += kPanelWidth) {
      const Eigen::Index width =
          std::min<Eigen::Index>(kPanelWidth, count - first);
      panel.setZero();
      for (int k = 0; k < width; ++k) {
        for (Columns::InnerIterator entry(rows_, first + k); entry; ++entry)
          panel(entry.row(), k) = entry.value() * compliances_[first + k];
      }
      SolveInPlace(panel);
      for (Eigen::Index j = 0; j < count; ++j) {
        PanelRow force = PanelRow::Zero();
        for (Columns::InnerIterator entry(rows_, j); entry; ++entry)
          force += entry.value() * panel.row(entry.row());
        moves.col(j).segment(first, width) -=
            compliances_[j] * force.head(width).transpose();
      }
    }
    if (border_.empty()) return moves;
    // By column: what a force on each variable puts on those of the border.
    Matrix passed = -(border_multipliers_.transpose() * rows_.leftCols(count)) *
                    compliances_.head(count).asDiagonal();
    for (int k = 0; k < std::ssize(border_) && border_[k] < count; ++k)
      passed(k, border_[k]) = 1;
    moves.noalias() += passed.transpose() * border_factors_.Solve(passed);
    return moves;
  }

 private:
  // A variable's compliance times `factor` adds to an entry of `normal_`.
  struct Addend {
    int place, variable;
    double factor;
  };

  void GatherKeptRows() {
    Entries entries;
    for (int k = 0; k < std::ssize(kept_); ++k) {
      for (Sparse::InnerIterator entry(program_.rows, kept_[k]); entry; ++entry)
        entries.emplace_back(k, entry.col(), entry.value());
    }
    rows_ = ToSparse(std::ssize(kept_), program_.size(), entries);
  }

  void FindBorder() {
    curvatures_ = program_.hessian.diagonal();
    in_border_.assign(program_.size(), false);
    const Entries hessian = EntriesOf(program_.hessian);
    for (const Eigen::Triplet<double>& entry : hessian) {
      if (entry.row() == entry.col() ? entry.value() < 0 : entry.value() != 0)
        in_border_[entry.row()] = in_border_[entry.col()] = true;
    }
    std::vector<int> places(program_.size());
    for (int j = 0; j < program_.size(); ++j) {
      if (rows_.col(j).nonZeros() > kLongestColumn) in_border_[j] = true;
      places[j] = static_cast<int>(border_.size());
      if (in_border_[j]) border_.push_back(j);
    }
    border_hessian_ = Matrix::Zero(std::ssize(border_), std::ssize(border_));
    for (const Eigen::Triplet<double>& entry : hessian) {
      if (in_border_[entry.row()] && in_border_[entry.col()])
        border_hessian_(places[entry.row()], places[entry.col()]) =
            entry.value();
    }
  }

  // Calls `use` with each variable outside the border, and with the row, the
  // column and the factor of each entry that it adds to the upper triangle.
  template <typename Use>
  void ForEachAddend(const Use& use) const {
    for (int j = 0; j < program_.size(); ++j) {
      for (Columns::InnerIterator a(rows_, j); a && !in_border_[j]; ++a) {
        for (Columns::InnerIterator b = a; b; ++b)
          use(j, a.row(), b.row(), a.value() * b.value());
      }
    }
  }

  Columns Pattern() const {
    Entries entries;
    for (int k = 0; k < std::ssize(kept_); ++k) entries.emplace_back(k, k, 1);
    ForEachAddend(
        [&](int /*variable*/, Eigen::Index row, Eigen::Index column,
            double /*factor*/) { entries.emplace_back(row, column, 1); });
    return ToSparse(std::ssize(kept_), std::ssize(kept_), entries);
  }

  void OrderKeptRows() {
    if (kept_.size() < 2) return;
    Eigen::PermutationMatrix<Eigen::Dynamic> order;
    Eigen::AMDOrdering<int>()(Pattern(), order);
    const std::vector<int> unordered = kept_;
    for (int k = 0; k < order.size(); ++k)
      kept_[k] = unordered[order.indices()[k]];
    GatherKeptRows();
  }

  void LayOutNormalEquations() {
    border_rows_.resize(std::ssize(kept_), std::ssize(border_));
    for (int k = 0; k < std::ssize(border_); ++k)
      border_rows_.col(k) = rows_.col(border_[k]);
    if (kept_.empty()) return;
    normal_ = Pattern();
    ForEachAddend([&](int variable, Eigen::Index row, Eigen::Index column,
                      double factor) {
      addends_.push_back({static_cast<int>(&normal_.coeffRef(row, column) -
                                           normal_.valuePtr()),
                          variable, factor});
    });
    factors_.analyzePattern(normal_);
  }

  void FactorizeNormalEquations() {
    double* const values = normal_.valuePtr();
    std::fill_n(values, normal_.nonZeros(), 0);
    for (const auto& [place, variable, factor] : addends_)
      values[place] += factor * compliances_[variable];
    for (int k = 0; k < std::ssize(kept_); ++k) {
      double& diagonal = values[normal_.outerIndexPtr()[k + 1] - 1];
      diagonal += kLift * diagonal + std::min(1 / weights_[kept_[k]], kDropped);
    }
    factors_.factorize(normal_);
    inverse_pivots_ = factors_.vectorD().cwiseInverse();
    if (factors_.info() != Eigen::Success) inverse_pivots_.setConstant(NAN);
  }

  // Row by row, so that each entry of the factor is read once for all columns.
  template <typename Block>
  void SolveInPlace(Block& block) const {
    if (kept_.empty()) return;
    const Columns& lower = factors_.matrixL().nestedExpression();
    for (int j = 0; j < block.rows(); ++j) {
      const auto known = block.row(j).eval();
      for (Columns::InnerIterator entry(lower, j); entry; ++entry)
        block.row(entry.row()) -= entry.value() * known;
    }
    for (Eigen::Index j = block.rows() - 1; j >= 0; --j) {
      auto solved = (inverse_pivots_[j] * block.row(j)).eval();
      for (Columns::InnerIterator entry(lower, j); entry; ++entry)
        solved -= entry.value() * block.row(entry.row());
      block.row(j) = solved;
    }
  }

  Vector SolveNormal(Vector right) const {
    SolveInPlace(right);
    return right;
  }
  Matrix SolveNormal(const Matrix& right) const {
    Matrix solved(right.rows(), right.cols());
    for (int k = 0; k < right.cols(); ++k)
      solved.col(k) = SolveNormal(Vector(right.col(k)));
    return solved;
  }

  const ConvexProgram& program_;
  // The rows of one variable, and the others in the order of elimination.
  Entries folded_;
  std::vector<int> kept_;
  Columns rows_;
  Vector curvatures_;
  std::vector<int> border_;
  std::vector<bool> in_border_;
  Matrix border_hessian_, border_rows_;
  std::vector<Addend> addends_;

  Vector weights_;
  // How far each variable moves per unit of force; 0 in the border.
  Vector compliances_;
  // The upper triangle.
  Columns normal_;
  Eigen::SimplicialLDLT<Columns, Eigen::Upper, Eigen::NaturalOrdering<int>>
      factors_;
  Vector inverse_pivots_;
  // Of the kept rows, per unit that each variable of the border moves.
  Matrix border_multipliers_;
  Factorization border_factors_;
};

}  // namespace

std::unique_ptr<NewtonSystem> MakeSparseSystem(const ConvexProgram& program) {
  return std::make_unique<SparseSystem>(program);
}

}  // namespace nashd
