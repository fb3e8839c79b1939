#include "agent/coupling/total_fit.h"

#include <algorithm>

namespace nashd {
namespace {

constexpr Eigen::Index kMostMoves = 12;
// Each older move counts this much, in case the coupling is not linear.
constexpr double kOlderMove = 0.3;
// A tilt is weighed as if at least the first part of it were error, and needs
// no further explanation within the second, or within this many errors.
constexpr double kLeastTiltError = 0.01, kExplained = 1e-6, kTellingErrors = 3;
// The components' own numbers are held to the common one with this part of the
// weight of the evidence, and must leave no more than this part unexplained.
constexpr double kRidge = 1e-3, kMostLeftByDiagonal = 0.1;
// An older move adds a direction if this part of it is new.
constexpr double kNewDirection = 0.03;

}  // namespace

void TotalFit::Observe(const Vector& total, const Vector& tilt, double error,
                       const Source& source) {
  const double expected = source.Felt(TiltAt(total)).norm();
  const Vector before = std::exchange(total_, total);
  const double errors = std::exchange(error_, error) + error;
  // No tilt is news too, where one was expected.
  if (before.size() == 0 || before == total ||
      (tilt.norm() <= errors && expected <= kTellingErrors * errors))
    return;
  moves_.push_front({total - before, tilt, errors});
  if (std::ssize(moves_) > std::min(total.size() + 1, kMostMoves))
    moves_.pop_back();
  FitNumber(source);
  FitDiagonal(source);
  FitRest(source);
  if (!diagonal_.allFinite() || !response_.allFinite()) Forget();
}

Vector TotalFit::TiltAt(const Vector& total) const {
  if (diagonal_.size() == 0) return Vector::Zero(total.size());
  const Vector shift = total - total_;
  return diagonal_.cwiseProduct(shift) +
         response_ * (basis_.transpose() * shift);
}

Sparse TotalFit::Rates(int size) const {
  Entries entries = EntriesOf(SparseDiagonal(diagonal_));
  if (basis_.cols() > 0)
    AddEntries(response_ * basis_.transpose(), 0, 0, entries);
  return ToSparse(size, size, entries);
}

Vector TotalFit::Unexplained(const Move& move, const Source& source) const {
  const Vector rest =
      source.Felt(move.tilt - diagonal_.cwiseProduct(move.shift));
  const bool tells =
      rest.norm() > kTellingErrors * move.error + kExplained * move.tilt.norm();
  return tells ? rest : Vector::Zero(rest.size());
}

std::vector<double> TotalFit::Weights() const {
  std::vector<double> weights;
  weights.reserve(moves_.size());
  for (const Move& move : moves_) {
    weights.push_back(
        std::pow(kOlderMove, weights.size()) /
        std::pow(move.error + kLeastTiltError * move.tilt.norm(), 2));
  }
  return weights;
}

void TotalFit::FitNumber(const Source& source) {
  const std::vector<double> weights = Weights();
  double squares = 0, products = 0;
  for (size_t k = 0; k < moves_.size(); ++k) {
    const Vector shift = source.Felt(moves_[k].shift);
    squares += weights[k] * shift.squaredNorm();
    products += weights[k] * shift.dot(moves_[k].tilt);
  }
  diagonal_ =
      Vector::Constant(total_.size(), squares > 0 ? products / squares : 0);
}

void TotalFit::FitDiagonal(const Source& source) {
  if (Unexplained(moves_[0], source).isZero(0)) return;
  const Eigen::Index size = total_.size();
  Matrix projection(size, size);
  for (int j = 0; j < size; ++j)
    projection.col(j) = source.Felt(Vector::Unit(size, j));
  const Matrix overlaps = projection.transpose() * projection;
  const std::vector<double> weights = Weights();
  const auto misfit = [&] {
    double squares = 0;
    for (size_t k = 0; k < moves_.size(); ++k)
      squares += weights[k] * Unexplained(moves_[k], source).squaredNorm();
    return squares;
  };
  Matrix normal = Matrix::Zero(size, size);
  Vector right = Vector::Zero(size);
  for (size_t k = 0; k < moves_.size(); ++k) {
    const Vector& shift = moves_[k].shift;
    normal += weights[k] * shift.asDiagonal() * overlaps * shift.asDiagonal();
    right += weights[k] * shift.cwiseProduct(projection.transpose() *
                                             Unexplained(moves_[k], source));
  }
  normal.diagonal().array() += kRidge * normal.diagonal().mean();
  const double before = misfit();
  const Vector common = diagonal_;
  diagonal_ += SolveLinear(normal, right);
  // One move cannot tell this from any other coupling.
  if (!(misfit() <= kMostLeftByDiagonal * before) ||
      (size > 1 && moves_.size() < 2))
    diagonal_ = common;
}

void TotalFit::FitRest(const Source& source) {
  const Eigen::Index size = total_.size();
  basis_ = response_ = Matrix::Zero(size, std::ssize(moves_));
  Eigen::Index rank = 0;
  for (const Move& move : moves_) {
    const Vector along = basis_.transpose() * move.shift;
    const Vector fresh = move.shift - basis_ * along;
    if (fresh.norm() <= kNewDirection * move.shift.norm()) continue;
    response_.col(rank) =
        (Unexplained(move, source) - response_ * along) / fresh.norm();
    basis_.col(rank++) = fresh.normalized();
  }
  if (response_.isZero(0)) rank = 0;
  basis_.conservativeResize(size, rank);
  response_.conservativeResize(size, rank);
}

}  // namespace nashd
