#ifndef AGENT_REPLY_LEAP_H_
#define AGENT_REPLY_LEAP_H_

#include <optional>

#include "agent/numeric/action_set.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// A move that no plan has predicted, which each player can work out alone. The
// wire's Crowd describes the fields.
struct Leap {
  // `suggestion` is the player's last, and `footing` its action when nobody was
  // last stranded. Where the one needed is empty, it stays. The result has yet
  // to be projected onto the set.
  Action Towards(const ActionSet& set, absl::Span<const double> action,
                 absl::Span<const double> suggestion,
                 absl::Span<const double> footing) const;
  bool Moves(int player) const { return mover.value_or(player) == player; }

  v1::Crowd::Move move = v1::Crowd::MOVE_NONE;
  double part = 0;
  std::optional<int> mover;
};

// Where to go when a player is stranded for the `attempt`th time in a row,
// counted from 0: ever nearer to the last footing if there is one, and else to
// the others' replies and then to fixed places. Nothing once all are tried.
std::optional<Leap> RefugeFor(int attempt, bool has_footing);

}  // namespace nashd

#endif  // AGENT_REPLY_LEAP_H_
