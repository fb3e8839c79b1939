#include "agent/convex/minimize.h"

#include <algorithm>

#include "agent/convex/iterate.h"

namespace nashd {
namespace {

constexpr int kMostMinimizingSteps = 200, kMostIdleSteps = 12;
// A step is idle if it leaves more of the least error so far.
constexpr double kProgress = 0.95;
// Of the residual and the sum of the products, relative to the scale.
constexpr double kFinalError = 1e-13;
// Among ties the point would run to the middle of generous bounds, and lose its
// digits. So this weight holds it, until the products are down to the second.
constexpr double kFirstHold = 1e-7, kLettingGo = 1e-4;
// A step goes this part of the way to the boundary, or more once the error is
// less than the rest.
constexpr double kFirstApproach = 0.99, kLastApproach = 0.9999;
// Mehrotra's correction has overshot if it leaves no more of a step.
constexpr double kCrampedStep = 0.3, kSafeCentering = 0.3;
// Relative to the terms that make up a slope.
constexpr double kSlopeRounding = 1e-13;

void TakeMehrotraStep(Iterate& iterate, double error) {
  const Vector none = Vector::Zero(iterate.point().size());
  const Complementarity& rows = iterate.rows();
  Iterate::Direction direction = iterate.Solve({}, none);
  if (rows.pairs() == 0) return iterate.Advance(direction, 1);
  const Ray ray = rows.RayAlong(direction.change);
  const double mean = rows.Products() / static_cast<double>(rows.pairs()),
               left = std::clamp(1 + ray.ChangeAt(std::min(ray.length, 1.0)) /
                                         rows.Products(),
                                 0.0, 1.0);
  iterate.Predict(direction);
  direction = iterate.Solve(
      {.target = left * left * left * mean, .correction = 1}, none);
  double length = rows.RayAlong(direction.change).length;
  if (length < kCrampedStep) {
    Iterate::Direction safe =
        iterate.Solve({.target = kSafeCentering * mean}, none);
    if (const double reach = rows.RayAlong(safe.change).length;
        reach > length) {
      direction = std::move(safe);
      length = reach;
    }
  }
  const double approach = std::clamp(1 - error, kFirstApproach, kLastApproach);
  iterate.Advance(direction, std::min(approach * length, 1.0));
}

// Each row leaves a variable no more than the others can make up for.
void NarrowBox(const ConvexProgram& program, Vector& low, Vector& high) {
  for (int row = 0; row < program.rows.rows(); ++row) {
    for (const double sign : {1, -1}) {
      if (sign < 0 && row >= program.equalities) continue;
      double room = sign * program.bounds[row], size = std::abs(room);
      for (Sparse::InnerIterator entry(program.rows, row); entry; ++entry) {
        const double weight = sign * entry.value();
        const double least = weight * (weight > 0 ? low : high)[entry.col()];
        room -= least;
        size += std::abs(least);
      }
      room = std::max(room, 0.0) + kSlopeRounding * size;
      for (Sparse::InnerIterator entry(program.rows, row); entry; ++entry) {
        const double weight = sign * entry.value();
        const Eigen::Index j = entry.col();
        if (weight > 0) high[j] = std::min(high[j], low[j] + room / weight);
        if (weight < 0) low[j] = std::max(low[j], high[j] + room / weight);
      }
    }
  }
}

}  // namespace

Minimizer::Minimizer(ConvexProgram program, double scale)
    : point(Vector::Zero(program.size())),
      multipliers(Vector::Zero(program.bounds.size())) {
  if (program.size() == 0) return;
  program.hessian /= scale;
  program.gradient /= scale;
  Iterate iterate(std::move(program));
  iterate.HoldNear(point, Vector::Constant(point.size(), kFirstHold));
  iterate.Start(point, 1);
  bool is_held = true;
  double least_error = HUGE_VAL;
  for (int step = 0, idle = 0; step < kMostMinimizingSteps; ++step) {
    if (is_held && iterate.rows().Products() <= kLettingGo) {
      is_held = false;
      iterate.HoldNear(iterate.point(), Vector::Zero(point.size()));
      least_error = HUGE_VAL;
    }
    iterate.Linearize(Vector::Zero(point.size()));
    const double error =
        std::max(iterate.Residual(), iterate.rows().Products());
    if (!std::isfinite(error)) return;
    // On a long way, the error may grow at first.
    idle = error < kProgress * least_error || least_error > 1 ? 0 : idle + 1;
    if (error < least_error) {
      least_error = error;
      point = iterate.point();
      multipliers = scale * iterate.rows().multipliers();
    }
    if (error <= kFinalError || idle >= kMostIdleSteps) return;
    TakeMehrotraStep(iterate, error);
  }
}

DualFloor::DualFloor(const ConvexProgram& program, const Vector& multipliers,
                     Vector low, Vector high) {
  NarrowBox(program, low, high);
  Vector slopes = program.gradient, sizes = slopes.cwiseAbs();
  for (int row = 0; row < multipliers.size(); ++row) {
    // The box stands for the rows of one variable, and does so exactly.
    if (program.rows.row(row).nonZeros() <= 1) continue;
    const double multiplier = row < program.equalities
                                  ? multipliers[row]
                                  : std::max(multipliers[row], 0.0);
    value -= multiplier * program.bounds[row];
    for (Sparse::InnerIterator entry(program.rows, row); entry; ++entry) {
      slopes[entry.col()] += multiplier * entry.value();
      sizes[entry.col()] += std::abs(multiplier * entry.value());
    }
  }
  const Vector curvatures = program.hessian.diagonal();
  const double least_slope = kSlopeRounding * MaxNorm(sizes);
  for (int j = 0; j < slopes.size(); ++j) {
    const double best =
        curvatures[j] > 0
            ? std::min(std::max(-slopes[j] / curvatures[j], low[j]), high[j])
        : slopes[j] > 0 ? low[j]
                        : high[j];
    const double least = best * (slopes[j] + best * curvatures[j] / 2);
    value += least;
    if (std::abs(slopes[j]) <= least_slope) rounding -= std::min(least, 0.0);
  }
}

}  // namespace nashd
