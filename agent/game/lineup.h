#ifndef AGENT_GAME_LINEUP_H_
#define AGENT_GAME_LINEUP_H_

#include <memory>
#include <vector>

#include "agent/base/status.h"
#include "agent/game/game.h"
#include "nashd/v1/coordinator.pb.h"

namespace nashd {

using ActionSets = google::protobuf::RepeatedPtrField<v1::ActionSet>;

// A game from which players may be absent. Methods see only those present, and
// backends see all.
struct Lineup {
  // What the backend is to see of a request's profile.
  Profile Widen(absl::Span<const double> profile) const;

  // Each absent player is fixed at its reserve.
  std::shared_ptr<const Game> whole;
  // With a graph of their own, and with what the reserves leave of the limits.
  std::shared_ptr<const Game> present;
  // For each of those, its number in the whole.
  std::vector<int> places;
};

// `actions` has one for each player present. Errors are made by FaultAt.
absl::StatusOr<Lineup> BuildLineup(const v1::Assignment& assignment,
                                   const ActionSets& actions);

// All that can be known without anyone's action: each is a scalar fixed at 0,
// and there are no limits.
absl::StatusOr<Lineup> BuildOutline(const v1::Assignment& assignment);

// Those of the players present; empty unless the assignment states them all.
ActionSets StatedActions(const v1::Assignment& assignment);

}  // namespace nashd

#endif  // AGENT_GAME_LINEUP_H_
