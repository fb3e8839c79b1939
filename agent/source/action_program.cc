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

ActionProgram ActionProgram::OnNetOf(const Parts& its_parts) const {
  ActionProgram net{.origin = its_parts.NetOf(origin),
                    .parts = {origin, components, units},
                    .stiffness = stiffness,
                    .slope_error = slope_error};
  const Sparse moves = Moves();
  std::vector<Vector> definitions;
  for (int j = 0; j < its_parts.size(); ++j) {
    Vector row = Vector::Zero(program.size());
    for (const auto& [k, weight] : its_parts.net[j].terms)
      row += weight * moves.row(k).transpose();
    if (row.isZero(0)) continue;
    net.components.push_back(j);
    definitions.push_back(std::move(row));
  }
  const Eigen::Index count = std::ssize(definitions),
                     size = count + program.size();
  const auto shifted = [&](const Sparse& matrix) {
    Entries entries = EntriesOf(matrix);
    for (Eigen::Triplet<double>& entry : entries)
      entry = {static_cast<int>(count + entry.row()),
               static_cast<int>(count + entry.col()), entry.value()};
    return entries;
  };
  Entries rows = shifted(program.rows);
  net.units.resize(count);
  for (int k = 0; k < count; ++k) {
    net.units[k] = MaxNorm(definitions[k]);
    const double length = std::hypot(definitions[k].norm(), net.units[k]);
    rows.emplace_back(k, k, -net.units[k] / length);
    AddEntries(definitions[k].transpose() / length, k, count, rows);
  }
  net.program = {ToSparse(size, size, shifted(program.hessian)),
                 Vector::Zero(size),
                 ToSparse(count + program.bounds.size(), size, rows),
                 Vector::Zero(count + program.bounds.size()),
                 static_cast<int>(count) + program.equalities};
  net.program.gradient.tail(program.size()) = program.gradient;
  net.program.bounds.tail(program.bounds.size()) = program.bounds;
  if (flattest) {
    net.flattest.emplace(size);
    net.flattest->head(count) =
        -ToVector(net.origin)(net.components).cwiseQuotient(net.units);
    net.flattest->tail(program.size()) = *flattest;
  }
  return net;
}

Action ActionProgram::PlanAt(const Vector& point,
                             const ActionSet& plans) const {
  const bool has_parts = !parts.origin.empty();
  const std::vector<int>& moving = has_parts ? parts.components : components;
  const Vector& sizes = has_parts ? parts.units : units;
  const Eigen::Index first = has_parts ? units.size() : 0;
  Action plan = has_parts ? parts.origin : origin;
  for (int k = 0; k < sizes.size(); ++k) {
    const int j = moving[k];
    plan[j] += sizes[k] * point[first + k];
    if (plan[j] < plans.min[j] + kNearBound * sizes[k]) plan[j] = plans.min[j];
    if (plan[j] > plans.max[j] - kNearBound * sizes[k]) plan[j] = plans.max[j];
  }
  return plan;
}

}  // namespace nashd
