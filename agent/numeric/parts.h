#ifndef AGENT_NUMERIC_PARTS_H_
#define AGENT_NUMERIC_PARTS_H_

#include <string>
#include <vector>

#include "agent/numeric/action_set.h"
#include "agent/numeric/affine.h"

namespace nashd {

// How an action is made of named parts, each of its own size. A *plan* is their
// values, end to end. A player without parts plans its action itself.
struct Parts {
  int size() const { return static_cast<int>(net.size()); }
  int plan_size() const { return size() * static_cast<int>(names.size()); }
  absl::Span<const double> In(absl::Span<const double> plan, int part) const {
    return plan.subspan(part * size(), size());
  }

  // Within `actions`, which a plan that meets its constraints misses only by
  // rounding.
  Action NetOf(absl::Span<const double> plan) const;
  // How far the net moves with this move of the plan; and how far at most, with
  // moves of these sizes.
  std::vector<double> MoveOf(absl::Span<const double> move) const;
  std::vector<double> ReachOf(absl::Span<const double> sizes) const;
  // A slope per component of the net as one per component of the plan.
  std::vector<double> SlopesOf(absl::Span<const double> of_net) const;

  std::vector<std::string> names;
  // Each component of the action, over the plan.
  std::vector<Affine> net;
  // As the other players know them.
  ActionSet actions;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_PARTS_H_
