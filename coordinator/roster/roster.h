#ifndef COORDINATOR_ROSTER_ROSTER_H_
#define COORDINATOR_ROSTER_ROSTER_H_

#include <map>
#include <optional>
#include <string>

#include "absl/time/time.h"
#include "coordinator/roster/revisions.h"

namespace nashd {

// All that a coordinator decides, with no socket, clock or disk: the revisions,
// who is absent from them, and what each agent is yet to be told.
//
// A player is absent once its stream has ended and it has been silent for
// `absent_after`. What is left to it is the reserve that it last reported. An
// agent lets its share rise only on a receipt for the higher reserve, so that
// is never too little. A plant that is unknown is left its most.
class Roster {
 public:
  // `now` is when the coordinator starts.
  Roster(bool trusts_claims, absl::Time now)
      : revisions_(trusts_claims), began_(now), listens_since_(now) {}

  // The first message of an agent's stream, a later one, and its end.
  absl::Status Admit(const v1::Update& first, absl::Time now);
  void Hear(const std::string& player, const v1::Update& update,
            absl::Time now);
  void Lose(const std::string& player, absl::Time now);
  absl::StatusOr<v1::ApplyReply> Apply(const v1::Game& game, bool is_stuck) {
    has_news_ = true;
    return revisions_.Apply(game, is_stuck);
  }

  // The coordinator has been too busy to let anyone in.
  void EndPause(absl::Time now) { listens_since_ = now; }

  // Brings the absences up to date. Returns whether there is anything new to
  // store and to tell.
  bool Review(absl::Time now);
  // The next message for an admitted agent. The state must have been stored.
  std::optional<v1::Assignment> TakeNews(const std::string& player);

  local::CoordinatorState Save() const;
  absl::Status Restore(const local::CoordinatorState& state);

  const Revisions& revisions() const { return revisions_; }
  // Why the rest cannot go on without those who are silent, or "".
  const std::string& absence_problem() const { return absence_problem_; }

 private:
  struct Agent {
    bool is_connected = false, is_welcomed = false;
    // The revision that it has, or has been sent.
    uint32_t revision = 0;
    std::optional<absl::Time> heard, lost;
    // What its plant may hold: one action, or a range if the plant is unknown.
    std::optional<ActionSet> holding;
    // As in its last status. It stands in where nothing else is known.
    Action action;
    bool is_vector = false;
    std::optional<v1::Run> awaited_receipt;
  };

  void NoteReserve(const std::string& player, const v1::Update& update);
  // Empty if there is no telling.
  Action ReserveOf(const std::string& player, const Agent& agent) const;
  Absentees WhoIsAbsent(absl::Time now) const;

  Revisions revisions_;
  absl::Time began_, listens_since_;
  std::map<std::string, Agent> agents_;
  bool has_news_ = false;
  std::string absence_problem_;
};

}  // namespace nashd

#endif  // COORDINATOR_ROSTER_ROSTER_H_
