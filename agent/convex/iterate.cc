#include "agent/convex/iterate.h"

#include <algorithm>

#include "agent/base/invariant.h"
#include "agent/convex/dense_system.h"
#include "agent/convex/sparse_system.h"

namespace nashd {
namespace {

// Of the rows, and added to the Hessian. It changes the steps and not where
// they lead, and is small enough that one more step removes what it leaves.
constexpr double kRegularization = 1e-12;
// A sparse system needs more on its diagonal. That leaves errors in the slopes,
// and less of it in the rows, so it changes by up to the factor to balance the
// two.
constexpr double kLeastSparseDiagonal = 1e-11, kMostSparseDiagonal = 1e-6;
constexpr double kRebalancing = 10;
// A slack or a multiplier that is less negative, relative to the point and the
// slopes, is 0 but for rounding.
constexpr double kSlackRounding = 1e-13, kMultiplierRounding = 1e-13;

}  // namespace

Iterate::Iterate(ConvexProgram program)
    : program_(std::move(program)),
      center_(Vector::Zero(program_.size())),
      weights_(center_),
      point_(center_) {
  NASHD_INVARIANT(program_.hessian.rows() == program_.size() &&
                  program_.hessian.cols() == program_.size());
  NASHD_INVARIANT(program_.rows.cols() == program_.size() &&
                  program_.rows.rows() == program_.bounds.size());
}

void Iterate::HoldNear(Vector center, Vector weights) {
  NASHD_INVARIANT(center.size() == program_.size() &&
                  weights.size() == program_.size());
  center_ = std::move(center);
  weights_ = std::move(weights);
}

void Iterate::Start(Vector point, double reach) {
  point_ = std::move(point);
  least_diagonal_ = program_.is_sparse ? kMostSparseDiagonal : kRegularization;
  const double slope = MaxNorm(program_.hessian * point_ + program_.gradient +
                               weights_.cwiseProduct(point_ - center_));
  rows_.Start(program_.bounds - program_.rows * point_, program_.equalities,
              reach, reach * std::max(reach, slope));
}

void Iterate::Linearize(Vector outside_slope) {
  const Vector bend =
      program_.hessian * point_ + weights_.cwiseProduct(point_ - center_);
  largest_slope_ =
      std::max({1.0, MaxNorm(bend), MaxNorm(program_.gradient),
                MaxNorm(outside_slope), MaxNorm(rows_.multipliers())});
  slope_residuals_ = std::move(outside_slope);
  slope_residuals_ += bend + program_.gradient +
                      program_.rows.transpose() * rows_.multipliers();
  row_residuals_ = program_.rows * point_ + (rows_.slacks() - program_.bounds);
  is_factorized_ = false;
  if (const double ratio = RowResidual() / SlopeResidual();
      program_.is_sparse && ratio >= 0) {
    least_diagonal_ =
        std::clamp(least_diagonal_ * std::clamp(std::sqrt(ratio),
                                                1 / kRebalancing, kRebalancing),
                   kLeastSparseDiagonal, kMostSparseDiagonal);
  }
}

double Iterate::RowResidual() const {
  const Vector sizes = rows_.slacks().cwiseAbs().array() + 1 + MaxNorm(point_);
  return MaxNorm(row_residuals_.cwiseQuotient(sizes));
}

double Iterate::Residual() const {
  if (!slope_residuals_.allFinite() || !row_residuals_.allFinite())
    return HUGE_VAL;
  return std::max(SlopeResidual(), RowResidual());
}

const NewtonSystem& Iterate::system() {
  if (!system_) {
    system_ = program_.is_sparse ? MakeSparseSystem(program_)
                                 : std::make_unique<DenseSystem>(program_);
  }
  if (!std::exchange(is_factorized_, true)) {
    system_->Factorize(weights_.cwiseMax(least_diagonal_),
                       rows_.Weights(kRegularization));
  }
  return *system_;
}

Iterate::Direction Iterate::Solve(const Aim& aim, const Vector& slope_change) {
  NewtonSystem::Solution solution =
      system().Solve(-aim.removal * slope_residuals_ - slope_change,
                     rows_.Offsets(aim, row_residuals_, kRegularization));
  const Vector rates = program_.rows * solution.moves;
  return {std::move(solution.moves),
          rows_.Complete(aim, row_residuals_, kRegularization, rates,
                         std::move(solution.multipliers))};
}

void Iterate::Advance(const Direction& direction, double length) {
  point_ += length * direction.moves;
  rows_.Advance(direction.change, length);
}

void Iterate::Pin() {
  interior_point_ = point_;
  rows_.Pin();
}

void Iterate::PinWithin(double slack) {
  interior_point_ = point_;
  rows_.PinWithin(slack);
}

void Iterate::Unpin() {
  point_ = interior_point_;
  rows_.Unpin();
}

int Iterate::Flip(double slope_error) {
  return rows_.Flip(
      kSlackRounding * (1 + MaxNorm(point_)),
      std::max(slope_error, kMultiplierRounding * largest_slope_));
}

}  // namespace nashd
