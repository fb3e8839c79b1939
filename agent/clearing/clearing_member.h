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
    const Action& plan;
    // That of the tilts in its surveys.
    double cost_unit = 0;
    // In a crowd; otherwise the chair tells how the others tilt its cost.
    const TotalFit* total_fit = nullptr;
    // There, the chair has asked for plain best replies.
    bool is_uncoupled = false;
  };

  // `seat` must outlive this object.
  explicit ClearingMember(const Seat& seat) : seat_(seat) {}

  // For no player if the question does not fit, or is out of turn.
  v1::Tally::Cleared Answer(const v1::Clearing& question, const Outset& outset);
  // The plan of the last clearing that was finished; empty before.
  const Action& result() const { return result_; }
  // The wire's `step` from `plan` to that. `rounding` may be empty.
  double StepFrom(const Action& plan, const Action& rounding,
                  const Scale& scale) const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(side_, result_);
  }

 private:
  ActionProgram NearestProgramAt(const Action& plan) const;
  void Open(const v1::Clearing& question, const Outset& outset);

  const Seat& seat_;
  // Absent between clearings.
  std::optional<PlayerSide> side_;
  Action result_;
};

}  // namespace nashd

#endif  // AGENT_CLEARING_CLEARING_MEMBER_H_
