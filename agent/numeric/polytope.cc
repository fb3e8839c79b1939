#include "agent/numeric/polytope.h"

#include <algorithm>
#include <set>

#include "agent/numeric/quadratic_program.h"

namespace nashd {
namespace {

// Scaled so that the program's tolerance is relative to the action, or to the
// way that it has to go.
struct Projection {
  Projection(const ActionSet& set, const Vector& action)
      : polytope(set, action, Vector::Ones(set.size())),
        scale(std::max({MaxNorm(action), -polytope.bounds.minCoeff(),
                        std::numeric_limits<double>::min()})),
        solution(QuadraticProgram::Projection(
                     polytope.normals,
                     (polytope.bounds / scale).cwiseMin(kOutOfReach))
                     .Solve()) {}

  // Keeps far rows finite.
  static constexpr double kOutOfReach = 1e100;

  Polytope polytope;
  double scale;
  QuadraticProgram::Solution solution;
};

}  // namespace

Polytope::Polytope(const ActionSet& set, const Vector& origin,
                   const Vector& units) {
  const int size = set.size();
  const auto rows = 2 * size + (set.sum ? 2 : 0) + std::ssize(set.constraints);
  normals.resize(size, rows);
  bounds.resize(rows);
  const auto add = [&](const Vector& weights, double at_most, int source) {
    const Vector normal = weights.cwiseProduct(units);
    const double length = normal.isZero(0) ? 1 : normal.stableNorm();
    normals.col(std::ssize(sources)) = normal / length;
    bounds[std::ssize(sources)] = (at_most - weights.dot(origin)) / length;
    sources.push_back(source);
  };
  for (int j = 0; j < size; ++j) {
    add(Vector::Unit(size, j), set.max[j], kBound);
    add(-Vector::Unit(size, j), -set.min[j], kBound);
  }
  if (set.sum) {
    add(Vector::Ones(size), *set.sum, kSum);
    add(-Vector::Ones(size), -*set.sum, kSum);
  }
  for (int k = 0; k < std::ssize(set.constraints); ++k)
    add(ToVector(set.constraints[k].weights.List()), set.constraints[k].at_most,
        k);
}

std::vector<int> ConflictIn(const ActionSet& set) {
  // Near zero, where the rows lose the fewest digits.
  const Action idle = ToList(Vector::Zero(set.size())
                                 .cwiseMax(ToVector(set.min))
                                 .cwiseMin(ToVector(set.max)));
  if (set.Contains(idle) &&
      std::ranges::all_of(set.constraints, [&](const auto& row) {
        return row.Slack(idle) >= 0;
      }))
    return {};
  const Projection projection(set, ToVector(idle));
  if (projection.solution.is_feasible) return {};
  std::set<int> sources;
  for (size_t k = 0; k < projection.polytope.sources.size(); ++k) {
    if (projection.solution.multipliers[static_cast<Eigen::Index>(k)] > 0)
      sources.insert(projection.polytope.sources[k]);
  }
  return {sources.begin(), sources.end()};
}

void ProjectOntoPolytope(const ActionSet& set, std::span<double> action) {
  const Vector from = ToVector({action.data(), action.size()});
  const Projection projection(set, from);
  const Vector& multipliers = projection.solution.multipliers;
  for (int j = 0; j < set.size(); ++j) {
    action[j] = multipliers[2 * j] > 0 ? set.max[j]
                : multipliers[2 * j + 1] > 0
                    ? set.min[j]
                    : from[j] + projection.scale * projection.solution.point[j];
  }
}

}  // namespace nashd
