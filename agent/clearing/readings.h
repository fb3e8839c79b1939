#ifndef AGENT_CLEARING_READINGS_H_
#define AGENT_CLEARING_READINGS_H_

#include <map>
#include <vector>

#include "agent/coupling/interaction.h"
#include "agent/game/game.h"
#include "agent/numeric/sparse.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// What ties one player to the others in a clearing, per component of its action
// and in the unit of its cost.
struct Ties {
  // A row for each reading: what a move adds to it.
  Sparse readings;
  // Its slope changes by `per_shift * shifts - per_own_move * move`. The second
  // term is there because the readings include its own move.
  Sparse per_shift, per_own_move;
};

// The sums in which the players of a clearing meet, as the wire's Clearing
// defines them. This is all that tells a crowd's clearing from another's.
class Readings {
 public:
  // A crowd has no `interaction`. Both must outlive this object. The rows
  // `left_out` weigh nothing, but keep their readings.
  Readings(const Game& game, const Interaction& interaction,
           absl::Span<const int> left_out = {});

  int count() const { return count_; }
  // The first so many may tilt costs.
  int shifts() const { return totals_ + rank(); }

  // The rows of the game's limits that are not on the total.
  std::vector<int> RowsWithOwnReading() const;
  // All readings but those of the rows that are left out, in ascending order.
  std::vector<int> InPlay() const;
  // The rows of the game's limits, on the readings.
  Sparse Limits() const;
  // With the tilts of the interaction, whose unit is `cost_unit`.
  Ties TiesOf(int player, double cost_unit) const;

 private:
  int rank() const { return static_cast<int>(interaction_.basis.cols()); }

  const Game& game_;
  const Interaction& interaction_;
  // Where the total of the actions of each size begins, if there is one.
  std::map<int, int> first_total_;
  int totals_ = 0, count_ = 0;
  // By row of the limits: its reading, or -1 if it is one on the total.
  std::vector<int> own_readings_;
  std::vector<bool> is_left_out_;
};

// The game's limits, on what a plan holds: the actions, or a crowd's readings.
inline const std::vector<Limit>& LimitsOnProfile(const Game& game) {
  return game.crowd ? game.crowd->limits : game.limits;
}

// An interaction on the wire, and back. The latter must pass CheckMessage.
v1::Clearing::Interaction ToWire(const Interaction& interaction);
Interaction FromWire(const v1::Clearing::Interaction& wire, const Game& game);

}  // namespace nashd

#endif  // AGENT_CLEARING_READINGS_H_
