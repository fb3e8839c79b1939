#ifndef AGENT_SOURCE_ACTION_PROGRAM_H_
#define AGENT_SOURCE_ACTION_PROGRAM_H_

#include <optional>
#include <vector>

#include "agent/convex/program.h"
#include "agent/numeric/frame.h"

namespace nashd {

// A player's choice as a convex program, in the unit of its cost, while the
// others stand still. The first variables are the moves of `components` from
// `origin`, in `units`. Any further ones are the source's own.
struct ActionProgram {
  // The frame's set alone, with no cost and `extra` further variables. `action`
  // must be in that set.
  static ActionProgram Over(const Frame& frame, const Action& action,
                            int extra = 0);
  // The same, with half of the squared move as the cost.
  static ActionProgram Nearest(const ActionSet& set, const Action& action);

  // A row for each component of the action: its move per unit of each variable.
  Sparse Moves() const;
  // Inside `set`, and exactly on the bounds that `point` is on.
  Action ActionAt(const Vector& point, const ActionSet& set) const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(program, origin, components, units, stiffness, slope_error,
            flattest);
  }

  ConvexProgram program;
  Action origin;
  std::vector<int> components;
  Vector units;
  // About what a move of one unit costs, and how far a slope may be off.
  double stiffness = 1, slope_error = 0;
  // If the cost is straight in some directions, so that plans may tie: the
  // point that those lead to with the least sum of squares, bounds aside.
  std::optional<Vector> flattest;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_ACTION_PROGRAM_H_
