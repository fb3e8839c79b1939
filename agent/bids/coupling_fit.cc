#include "agent/bids/coupling_fit.h"

#include <Eigen/Cholesky>
#include <algorithm>

namespace nashd {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

// The path through the observed profiles, in an orthonormal basis of its own.
struct Path {
  MatrixXd basis;
  // Column k leads from observation k + 1 to observation k.
  MatrixXd steps;
  // Along the path, from the newest observation.
  std::vector<double> distances = {0};
};

Path TracePath(const std::deque<Observation>& history,
               const std::vector<Offer>& offers) {
  const int size = static_cast<int>(offers.size());
  const int count = static_cast<int>(history.size()) - 1;
  Path path{MatrixXd(size, count), MatrixXd::Zero(count, count)};
  int rank = 0;
  for (int k = 0; k < count; ++k) {
    VectorXd step(size);
    for (int j = 0; j < size; ++j) {
      step[j] =
          (history[k].profile[j] - history[k + 1].profile[j]) / offers[j].unit;
    }
    const double length = step.norm();
    path.distances.push_back(path.distances.back() + length);
    for (int pass = 0; pass < 2; ++pass) {  // Once is not orthogonal enough.
      const VectorXd along = path.basis.leftCols(rank).transpose() * step;
      step -= path.basis.leftCols(rank) * along;
      path.steps.col(k).head(rank) += along;
    }
    if (step.norm() > 1e-9 * length) {
      path.steps(rank, k) = step.norm();
      path.basis.col(rank++) = step.normalized();
    }
  }
  path.basis.conservativeResize(size, rank);
  path.steps.conservativeResize(rank, count);
  return path;
}

// What the sweeps say about one aim: its slope in several directions.
struct Evidence {
  MatrixXd directions;
  VectorXd slopes, errors, remoteness;
};

Evidence Collect(const std::deque<Observation>& history, const Path& path,
                 int j, double unit) {
  const auto most = path.steps.cols();
  Evidence evidence{MatrixXd(path.steps.rows(), most), VectorXd(most),
                    VectorXd(most), VectorXd(most)};
  int count = 0;
  for (size_t newer = 0; newer < history.size(); ++newer) {
    const Bid& bid = history[newer].bids[j];
    if (bid.generation != history[0].bids[j].generation || bid.is_stuck)
      continue;
    // Only bids from one piece of the cost can be compared.
    size_t older = newer + 1;
    while (older < history.size() &&
           (history[older].bids[j].piece != bid.piece ||
            history[older].bids[j].is_stuck)) {
      ++older;
    }
    if (older == history.size() ||
        history[older].bids[j].generation != bid.generation)
      continue;
    const Bid& before = history[older].bids[j];
    const VectorXd step = path.steps
                              .middleCols(static_cast<int>(newer),
                                          static_cast<int>(older - newer))
                              .rowwise()
                              .sum();
    const double length = step.norm() * unit;
    if (step.norm() < 1e-13) continue;
    const double price_change =
        history[newer].prices[j] - history[older].prices[j];
    evidence.directions.col(count) = step.normalized();
    evidence.slopes[count] =
        (bid.aim - before.aim + (bid.give + before.give) / 2 * price_change) /
        length;
    evidence.errors[count] =
        (bid.blur + before.blur + 1e-15 * (std::abs(bid.aim) + unit)) / length;
    evidence.remoteness[count++] = path.distances[older];
  }
  evidence.directions.conservativeResize(Eigen::NoChange, count);
  for (VectorXd* list :
       {&evidence.slopes, &evidence.errors, &evidence.remoteness}) {
    list->conservativeResize(count);
  }
  return evidence;
}

// The smallest gradient that has these slopes. Remote slopes are trusted less
// and less until it is no longer much steeper than any of them.
VectorXd FitGradient(const Evidence& evidence) {
  const auto count = evidence.slopes.size();
  if (count == 0) return VectorXd::Zero(evidence.directions.rows());
  const double typical = std::max(
      0.3,
      (evidence.slopes.array().abs() - 3 * evidence.errors.array()).maxCoeff());
  const VectorXd staleness =
      evidence.remoteness.array() / evidence.remoteness.minCoeff() - 1;
  const MatrixXd overlaps =
      evidence.directions.transpose() * evidence.directions;
  VectorXd weights;
  for (int exponent = -12; exponent <= 0; ++exponent) {
    const double distrust = exponent == -12 ? 0 : std::pow(10.0, exponent);
    MatrixXd covariance = overlaps;
    covariance.diagonal().array() +=
        1e-13 + (3 * evidence.errors.array() / typical).square() +
        (distrust * staleness.array()).square();
    weights = covariance.llt().solve(evidence.slopes);
    if (weights.dot(evidence.slopes) <=
        4 * typical * typical * static_cast<double>(count))
      break;
  }
  return evidence.directions * weights;
}

}  // namespace

Coupling FitCoupling(const std::deque<Observation>& history,
                     const std::vector<Offer>& offers) {
  const Path path = TracePath(history, offers);
  if (path.basis.cols() == 0) return {};
  MatrixXd response = MatrixXd::Zero(path.basis.rows(), path.basis.cols());
  for (int j = 0; j < response.rows(); ++j) {
    if (history[0].bids[j].is_stuck) continue;
    const VectorXd gradient =
        FitGradient(Collect(history, path, j, offers[j].unit));
    if (gradient.allFinite()) response.row(j) = gradient;
  }
  return {static_cast<int>(response.cols()),
          {response.data(), response.data() + response.size()},
          {path.basis.data(), path.basis.data() + path.basis.size()}};
}

}  // namespace nashd
