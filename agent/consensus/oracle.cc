#include "agent/consensus/oracle.h"

#include <algorithm>
#include <bit>

#include "agent/numeric/line.h"
#include "agent/numeric/matrix.h"

namespace nashd {
namespace {

// A shorter probe would measure the rounding of the cost, not its slope.
constexpr double kSmoothingFloor = 1e-8;
// In standard deviations.
constexpr double kNearBound = 6;

Action ProbeAlongEdge(const ActionSet& set, const Action& action,
                      const std::vector<int>& free, double step,
                      Random& random) {
  const int first = random.Below(free.size());
  std::optional<int> partner;
  if (set.sum) {
    partner = free[(first + 1 + random.Below(free.size() - 1)) % free.size()];
  }
  const Line line =
      Line::OfComponent(free[first], partner, set, action, Scale(action));
  const double ahead = std::clamp(line.origin + step, line.low, line.high);
  const double mirrored = std::clamp(line.origin - step, line.low, line.high);
  const bool goes_ahead =
      ahead == line.origin + step ||
      std::abs(ahead - line.origin) >= std::abs(mirrored - line.origin);
  return line.At(goes_ahead ? ahead : mirrored, set, action);
}

bool IsNearConstraint(const ActionSet& set, const Action& action,
                      double distance) {
  return std::ranges::any_of(set.constraints, [&](const Constraint& row) {
    return row.Slack(action) < distance * ToVector(row.weights.List()).norm();
  });
}

// The part of `set` that keeps the distance to most of the bounds and
// constraints near `action`. Which ones may be left is drawn at random, so that
// probes run along every face and edge there, however many meet.
ActionSet RandomFace(const ActionSet& set, const Action& action, double near,
                     Random& random) {
  // From leaving all of them, by halves, to leaving about one.
  const double chance =
      std::ldexp(1, -random.Below(std::bit_width(2 * action.size())));
  ActionSet face = set;
  for (int j = 0; j < set.size(); ++j) {
    if (Room(set, action, j) < near && random.Uniform() > chance)
      face.min[j] = face.max[j] = action[j];
  }
  for (const Constraint& row : set.constraints) {
    const Vector normal = ToVector(row.weights.List());
    if (row.Slack(action) >= near * normal.norm() || random.Uniform() <= chance)
      continue;
    const double level = normal.dot(ToVector(action));
    face.constraints.push_back({row.weights, level});
    face.constraints.push_back({ToList(-normal), -level});
  }
  return face;
}

}  // namespace

OracleDraw::OracleDraw(const ActionSet& set, const Action& action,
                       double smoothing, Random random)
    : probe(action), mu(smoothing), xi(action.size(), 0) {
  const std::vector<int> free = set.FreeComponents();
  if (free.empty()) return;
  double mean = 0;
  for (const int j : free) {
    mu = std::max(mu, kSmoothingFloor * std::max(std::abs(action[j]),
                                                 std::min(set.range(j), 1.0)));
    xi[j] = random.Normal();
    if (set.sum) mean += xi[j] / static_cast<double>(free.size());
  }
  const double first_draw = xi[free[0]];
  for (const int j : free) {
    xi[j] -= mean;
    probe[j] += mu * xi[j];
    is_along_edge =
        is_along_edge ||
        Room(set, action, j) < mu * std::max(kNearBound, std::abs(xi[j]));
  }
  const double near = mu * std::max(kNearBound, ToVector(xi).norm());
  is_along_edge = is_along_edge || IsNearConstraint(set, action, near);
  if (!is_along_edge) {
    set.Project(probe);  // Only rounding can be off.
    return;
  }
  if (set.constraints.empty()) {
    probe = ProbeAlongEdge(set, action, free, mu * first_draw, random);
  } else {
    RandomFace(set, action, near, random).Project(probe);
    set.Project(probe);  // Only rounding can be off.
  }
  for (const int j : free) xi[j] = (probe[j] - action[j]) / mu;
}

std::vector<double> OracleDraw::Gradient(double cost_at_action,
                                         double cost_at_probe) const {
  const double slope =
      std::clamp((cost_at_probe - cost_at_action) / mu, -1e150, 1e150);
  std::vector<double> gradient = xi;
  for (double& component : gradient) component *= slope;
  return gradient;
}

}  // namespace nashd
