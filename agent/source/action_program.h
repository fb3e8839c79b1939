#ifndef AGENT_SOURCE_ACTION_PROGRAM_H_
#define AGENT_SOURCE_ACTION_PROGRAM_H_

#include <optional>
#include <vector>

#include "agent/convex/program.h"
#include "agent/numeric/frame.h"
#include "agent/numeric/parts.h"

namespace nashd {

// A player's choice as a convex program, in the unit of its cost, while the
// others stand still. The first variables are the moves of `components` from
// `origin`, in `units`. With parts, the moves of theirs come next. Any further
// ones are the source's own.
struct ActionProgram {
  // The frame's set alone, with no cost and `extra` further variables. `action`
  // must be in that set.
  static ActionProgram Over(const Frame& frame, const Action& action,
                            int extra = 0);
  // The same, with half of the squared move as the cost.
  static ActionProgram Nearest(const ActionSet& set, const Action& action);

  // Of a program whose action is a plan of these parts: the same, on their net.
  ActionProgram OnNetOf(const Parts& its_parts) const;

  // How many variables are those of the action and its parts.
  Eigen::Index decisions() const { return units.size() + parts.units.size(); }
  // A row for each component of the action: its move per unit of each variable.
  Sparse Moves() const;
  // Within the bounds of `plans`, and exactly on those that `point` is on. Only
  // rounding keeps it from meeting the rest, if `point` meets the rows.
  Action PlanAt(const Vector& point, const ActionSet& plans) const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(program, origin, components, units, parts.origin, parts.components,
            parts.units, stiffness, slope_error, flattest, is_exact);
  }

  ConvexProgram program;
  Action origin;
  std::vector<int> components;
  Vector units;
  // The same three for the plan, if that is not the action.
  struct {
    Action origin;
    std::vector<int> components;
    Vector units;
  } parts;
  // About what a move of one unit costs, and how far a slope may be off.
  double stiffness = 1, slope_error = 0;
  // If the cost is straight in some directions, so that plans may tie: the
  // point that those lead to with the least sum of squares, bounds aside.
  std::optional<Vector> flattest;
  // It is right throughout the set, and stays so however the others move, but
  // for any Source::Rates.
  bool is_exact = false;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_ACTION_PROGRAM_H_
