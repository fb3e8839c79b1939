#include "agent/source/action_program.h"

#include "agent/base/invariant.h"

namespace nashd {
namespace {

// A component this near a bound, in its unit, is off it only by rounding.
constexpr double kNearBound = 1e-13;

}  // namespace

ActionProgram ActionProgram::Over(const Frame& frame, const Action& action,
                                  int extra) {
  const ActionSet& set = frame.set();
  NASHD_INVARIANT(std::ssize(action) == set.size());
  ActionProgram over{.origin = action, .components = frame.MovingComponents()};
  over.units = frame.units()(over.components);
  Entries entries;
  std::vector<double> bounds;
  const auto add_row = [&](const Vector& in_units, double bound) {
    const Vector row = in_units(over.components);
    if (row.isZero(0)) return;
    AddEntries(row.transpose() / row.norm(), std::ssize(bounds), 0, entries);
    bounds.push_back(bound / row.norm());
  };
  for (const Vector& normal : frame.flat_normals()) add_row(normal, 0);
  over.program.equalities = static_cast<int>(bounds.size());
  for (int k = 0; k < over.units.size(); ++k) {
    const int j = over.components[k];
    entries.emplace_back(bounds.size(), k, 1);
    bounds.push_back((set.max[j] - action[j]) / over.units[k]);
    entries.emplace_back(bounds.size(), k, -1);
    bounds.push_back((action[j] - set.min[j]) / over.units[k]);
  }
  for (const int k : frame.cutting_constraints()) {
    const Constraint& row = set.constraints[k];
    add_row(ToVector(row.weights.List()).cwiseProduct(frame.units()),
            std::max(row.Slack(action), 0.0));
  }
  const Eigen::Index size = over.units.size() + extra;
  over.program.hessian.resize(size, size);
  over.program.gradient = Vector::Zero(size);
  over.program.rows = ToSparse(std::ssize(bounds), size, entries);
  over.program.bounds = ToVector(bounds);
  return over;
}

ActionProgram ActionProgram::Nearest(const ActionSet& set,
                                     const Action& action) {
  ActionProgram nearest =
      Over(Frame(set, ToVector(action), Frame::UnitsFor(set, action)), action);
  nearest.program.hessian = SparseDiagonal(Vector::Ones(nearest.units.size()));
  return nearest;
}

Sparse ActionProgram::Moves() const {
  Entries entries;
  for (int k = 0; k < units.size(); ++k)
    entries.emplace_back(components[k], k, units[k]);
  return ToSparse(std::ssize(origin), program.size(), entries);
}

Action ActionProgram::ActionAt(const Vector& point,
                               const ActionSet& set) const {
  Action action = origin;
  for (int k = 0; k < units.size(); ++k) {
    const int j = components[k];
    action[j] += units[k] * point[k];
    if (action[j] < set.min[j] + kNearBound * units[k]) action[j] = set.min[j];
    if (action[j] > set.max[j] - kNearBound * units[k]) action[j] = set.max[j];
  }
  set.Project(action);
  return action;
}

}  // namespace nashd
