#include "agent/source/cuts/sensing.h"

#include <algorithm>
#include <cmath>

namespace nashd {
namespace {

// Differences are taken in batches, up to this part of the coordinates.
constexpr Eigen::Index kFirstBatch = 16;
constexpr double kMostDifferences = 0.4;
// No more jumps are fitted than leave this many differences to each, and this
// many to spare. A wrong fit then matches them only by a miracle of rounding.
constexpr Eigen::Index kDifferencesPerJump = 3, kSpareDifferences = 4;

// A reference may have this many times the error that is asked for.
constexpr double kCoarserReference = 3;

struct Fit {
  std::vector<int> components;
  Vector jumps;
  // Of the jumps, per unit of error in each difference.
  Matrix errors;
};

// Few jumps for which `rates * jumps` is within `errors` of `differences`.
std::optional<Fit> Pursue(const Matrix& rates, const Vector& differences,
                          const Vector& errors) {
  const Matrix weighted = errors.cwiseInverse().asDiagonal() * rates;
  const Vector wanted = differences.cwiseQuotient(errors);
  Fit fit{.errors = Matrix(0, rates.rows())};
  // What is left of each, beside the components chosen so far.
  Matrix fresh = weighted;
  Vector rest = wanted;
  const Vector lengths = weighted.colwise().norm();
  while (MaxNorm(rest) > 1) {
    if (kDifferencesPerJump * (std::ssize(fit.components) + 1) +
            kSpareDifferences >
        rates.rows())
      return std::nullopt;
    const Eigen::ArrayXd left = fresh.colwise().norm().transpose();
    Eigen::Index best = 0;
    const double match =
        (left > 1e-6 * lengths.array())
            .select((fresh.transpose() * rest).array().abs() / left, 0)
            .maxCoeff(&best);
    if (!(match > 0)) return std::nullopt;
    fit.components.push_back(static_cast<int>(best));
    const Vector way = fresh.col(best).normalized();
    rest -= way.dot(rest) * way;
    fresh -= way * (way.transpose() * fresh).eval();
  }
  const Matrix chosen = weighted(Eigen::all, fit.components);
  fit.errors = SolveLinear(chosen.transpose() * chosen, chosen.transpose());
  fit.jumps = fit.errors * wanted;
  fit.jumps += fit.errors * (wanted - chosen * fit.jumps);
  return fit;
}

// Within the set, and each about half a step long in any direction.
Matrix RandomWays(Surveyor& surveyor, const Stencil& stencil,
                  Eigen::Index count) {
  Matrix ways(stencil.size(), count);
  for (int k = 0; k < count; ++k) {
    const Vector way = std::sqrt(stencil.size()) / 2 *
                       stencil.steps.cwiseProduct(surveyor.RandomDirection());
    ways.col(k) = std::min(1.0, surveyor.frame().Room(stencil.base, way)) * way;
  }
  return ways;
}

}  // namespace

const Cut* ReferenceFor(const Stencil& stencil, double slope_error,
                        const CostModel& model) {
  if (model.focus || model.cuts.empty() ||
      kMostDifferences * static_cast<double>(stencil.size()) < kFirstBatch)
    return nullptr;
  const double allowed = kCoarserReference * slope_error;
  const Cut* highest = nullptr;
  double height = -HUGE_VAL;
  const CostModel::Planes planes = model.PlanesAt(stencil.base);
  for (int k = 0; k < planes.heights.size(); ++k) {
    const Cut& cut = model.cuts[k];
    if (cut.is_hint || planes.heights[k] <= height ||
        MaxNorm(cut.slope_errors) + model.BendErrorAt(cut, stencil.base) >
            allowed)
      continue;
    highest = &cut;
    height = planes.heights[k];
  }
  return highest;
}

Task<Sensed> SenseCut(Surveyor& surveyor, const CostModel& model,
                      const Cut& reference, Stencil stencil, double at_base) {
  const Matrix& axes = model.frame().axes();
  const Vector slope = model.SlopeAt(reference, stencil.base);
  const Vector slope_errors = reference.ErrorsAlong(stencil).array() +
                              model.BendErrorAt(reference, stencil.base);
  const double error = surveyor.Error(at_base, stencil.base, slope);
  Matrix ways(stencil.size(), 0);
  Vector differences, errors;
  for (Eigen::Index count = kFirstBatch;
       static_cast<double>(count) <=
       kMostDifferences * static_cast<double>(stencil.size());
       count += count / 2) {
    const Matrix more = RandomWays(surveyor, stencil, count - ways.cols());
    const Vector values =
        co_await surveyor.Values(more.colwise() + stencil.base);
    ways.conservativeResize(Eigen::NoChange, count);
    differences.conservativeResize(count);
    errors.conservativeResize(count);
    ways.rightCols(more.cols()) = more;
    differences.tail(more.cols()) = (values.array() - at_base).matrix() -
                                    more.transpose() * slope -
                                    (model.curvature.hessian * more)
                                            .cwiseProduct(more)
                                            .colwise()
                                            .sum()
                                            .transpose() /
                                        2;
    errors.tail(more.cols()) =
        2 * error +
        (slope_errors.asDiagonal() * more).colwise().norm().array() +
        model.curvature.error / 2 * more.colwise().squaredNorm().array();
    const std::optional<Fit> fit =
        Pursue((axes * ways).transpose(), differences, errors);
    if (!fit) {
      // On one piece, the mean of the differences is that of the mean way.
      const Vector way = ways.rowwise().mean();
      const double at_mean = co_await surveyor.Value(stencil.base + way);
      const double sag = differences.mean() -
                         (at_mean - at_base -
                          way.dot(slope + model.curvature.hessian * way / 2));
      if (sag > 2 * error +
                    model.curvature.error * ways.colwise().squaredNorm().mean())
        co_return Sensed{.straddles = true};
      continue;
    }
    const Matrix of_jumps = axes(fit->components, Eigen::all).transpose();
    Cut cut{.stencil = stencil,
            .slope = slope + of_jumps * fit->jumps,
            .value = at_base,
            .value_error = error};
    cut.slope_errors = (slope_errors.cwiseAbs2() +
                        (of_jumps * fit->errors).rowwise().squaredNorm())
                           .cwiseSqrt();
    co_return Sensed{std::move(cut)};
  }
  co_return Sensed{};
}

}  // namespace nashd
