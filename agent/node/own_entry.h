#ifndef AGENT_NODE_OWN_ENTRY_H_
#define AGENT_NODE_OWN_ENTRY_H_

#include <string>

#include "nashd/local/journal.pb.h"

namespace nashd {

// Whether two actions are the same, however they were written.
bool AreSameAction(const v1::ActionSet& a, const v1::ActionSet& b);

// A player's own entry through the edits of its file. An edited entry is on
// trial until a run with it has ended in order, and the last good one is kept
// to fall back on.
class OwnEntry {
 public:
  explicit OwnEntry(local::EntryState state = {}) : state_(std::move(state)) {}

  // The first reading must be valid.
  void Take(const local::Reading& reading);
  // Whether that would change more than line numbers.
  bool IsNews(const local::Reading& reading) const;

  // Without its player's number.
  v1::RollCall::Entry Offer() const;
  // What the roll call has decided about the edit. `refusal` may be empty.
  void Choose(bool plays_edited, const std::string& refusal);
  // The run has ended in order.
  void Prove();
  // The run has failed through this player's backend or, with `by_its_set`,
  // found no way to meet the limits. An edit that may be the cause is set
  // aside, or else is to be tried alone. Returns whether to begin the next run
  // at once.
  bool FallBack(bool by_its_set, int edits_played, const std::string& why);

  // That of this run.
  const local::Entry& current() const {
    return state_.plays_edited() ? state_.edited() : settled();
  }
  // The good one or, before there is one, the file's.
  const local::Entry& settled() const {
    return state_.has_good() ? state_.good() : state_.edited();
  }
  bool has_played() const { return state_.has_good(); }
  // Whether the edit is left out of this run, and never was before.
  bool IsSittingOutFirstBlame() const {
    return state_.sits_out() && state_.failures() == 2;
  }
  // For the operator; "" if the file is played as it stands.
  std::string Problem() const;
  const local::EntryState& state() const { return state_; }

 private:
  void ForgetEdit();

  local::EntryState state_;
};

}  // namespace nashd

#endif  // AGENT_NODE_OWN_ENTRY_H_
