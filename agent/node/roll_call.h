#ifndef AGENT_NODE_ROLL_CALL_H_
#define AGENT_NODE_ROLL_CALL_H_

#include <vector>

#include "agent/base/status.h"
#include "agent/seek/seeker.h"
#include "nashd/local/journal.pb.h"

namespace nashd {

// One player's part in gathering the entries at the chair and spreading its
// opening. A neighbour of the first release takes no part: it counts as a
// subtree that says so, and as a parent that opens at once.
class RollCall {
 public:
  // Works on `state`. All must outlive it.
  RollCall(const Game& outline, int self, local::RunState::RollCall& state)
      : outline_(outline), self_(self), state_(state) {}

  // Refuses a roll call or an opening that is absurd.
  static absl::Status Check(const Game& outline, const v1::Message& message);

  // `own` is a roll call of this player alone.
  void Answer(const v1::RollCall& own, int64_t time);
  void MeetSender(int from, bool answers_roll_calls);
  // Whether it has yet to learn that of an out-neighbour.
  bool NeedsToMeet(int to) const;
  void MeetReceiver(int to, bool answers_roll_calls);
  // False if the message is out of turn.
  bool Deliver(int from, const v1::Message& message);

  // For the chair, when it is to Open: all entries, in player order. Else null.
  const v1::RollCall* Complete();
  void Open(v1::Opening opening) {
    *state_.mutable_opening() = std::move(opening);
  }
  // Sends what is due.
  void Flush(std::vector<Seeker::Outgoing>& outgoing);

  // Null until the run may begin.
  const v1::Opening* opening() const {
    return state_.has_time() && state_.has_opening() ? &state_.opening()
                                                     : nullptr;
  }
  std::vector<int> WaitingFor() const;

 private:
  std::vector<int> MissingChildren() const;
  void Merge(const v1::RollCall& more);

  const Game& outline_;
  int self_;
  local::RunState::RollCall& state_;
};

}  // namespace nashd

#endif  // AGENT_NODE_ROLL_CALL_H_
