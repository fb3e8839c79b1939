#ifndef AGENT_NUMERIC_POLYTOPE_H_
#define AGENT_NUMERIC_POLYTOPE_H_

#include <vector>

#include "agent/numeric/action_set.h"
#include "agent/numeric/matrix.h"

namespace nashd {

// An action set as rows `normals' u <= bounds`, for actions `origin + units*u`.
struct Polytope {
  // What a row stands for, unless it is one of the set's constraints.
  static constexpr int kBound = -1, kSum = -2;

  // A component with a unit of 0 stays at the origin.
  Polytope(const ActionSet& set, const Vector& origin, const Vector& units);

  // One column for each row: of length 1, or 0 if nothing in it can move.
  Matrix normals;
  Vector bounds;
  // By row: kBound, kSum, or an index into the set's constraints.
  std::vector<int> sources;
};

// The sources of some rows that no action can meet together, each once and in
// ascending order. None if the set has an action.
std::vector<int> ConflictIn(const ActionSet& set);

// Moves `action` to the nearest point of a set that has one, up to rounding.
void ProjectOntoPolytope(const ActionSet& set, std::span<double> action);

}  // namespace nashd

#endif  // AGENT_NUMERIC_POLYTOPE_H_
