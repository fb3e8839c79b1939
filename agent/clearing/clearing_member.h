#ifndef AGENT_CLEARING_CLEARING_MEMBER_H_
#define AGENT_CLEARING_CLEARING_MEMBER_H_

#include <optional>

#include "agent/clearing/player_side.h"
#include "agent/coupling/total_fit.h"
#include "agent/game/seat.h"
#include "agent/source/source.h"

namespace nashd {

// One player through the clearings of a run. It answers TASK_CLEAR.
class ClearingMember {
 public:
  // What a clearing begins from.
  struct Outset {
    const Source& source;
    const Action& action;
    // That of the tilts in its surveys.
    double cost_unit = 0;
    // In a crowd; otherwise the chair tells how the others tilt its cost.
    const TotalFit* total_fit = nullptr;
  };

  // `seat` must outlive this object.
  explicit ClearingMember(const Seat& seat) : seat_(seat) {}

  // For no player if the question does not fit, or is out of turn.
  v1::Tally::Cleared Answer(const v1::Clearing& question, const Outset& outset);
  // Of the last clearing that was finished; empty before.
  const Action& result() const { return result_; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(side_, result_);
  }

 private:
  void Open(const v1::Clearing& question, const Outset& outset);

  const Seat& seat_;
  // Absent between clearings.
  std::optional<PlayerSide> side_;
  Action result_;
};

}  // namespace nashd

#endif  // AGENT_CLEARING_CLEARING_MEMBER_H_
