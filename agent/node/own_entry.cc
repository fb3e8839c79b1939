#include "agent/node/own_entry.h"

#include "absl/strings/str_cat.h"
#include "agent/game/agreement.h"

namespace nashd {
namespace {

std::string Essence(local::Entry entry) {
  entry.mutable_cost()->clear_origin();
  for (local::Cost::Constraint& constraint :
       *entry.mutable_cost()->mutable_constraints())
    constraint.clear_origin();
  for (local::Cost::Part& part : *entry.mutable_cost()->mutable_parts())
    part.clear_origin();
  if (entry.cost().has_net())
    entry.mutable_cost()->mutable_net()->clear_origin();
  return entry.SerializeAsString();
}

std::string Essence(local::Reading reading) {
  const std::string of_entry = Essence(reading.entry());
  reading.clear_entry();
  return of_entry + reading.SerializeAsString();
}

}  // namespace

bool AreSameAction(const v1::ActionSet& a, const v1::ActionSet& b) {
  return a.SerializeAsString() == b.SerializeAsString() ||
         ActionAspect(a).digest() == ActionAspect(b).digest();
}

void OwnEntry::ForgetEdit() {
  state_.clear_edited();
  state_.clear_failures();
  state_.clear_sits_out();
  state_.clear_refusal();
}

void OwnEntry::Take(const local::Reading& reading) {
  *state_.mutable_reading() = reading;
  state_.set_plays_edited(false);
  if (!reading.has_entry()) {
    if (state_.has_good()) ForgetEdit();
    return;
  }
  const local::Entry& entry = reading.entry();
  const v1::ActionSet& good = state_.good().action();
  if (state_.has_good() && (entry.action().min_size() != good.min_size() ||
                            entry.action().is_vector() != good.is_vector())) {
    ForgetEdit();
    state_.set_refusal(
        "an action cannot change its size within a game; start the daemon with "
        "an empty state folder");
  } else if (state_.has_good() && Essence(entry) == Essence(state_.good())) {
    ForgetEdit();
    *state_.mutable_good() = entry;
  } else {
    if (Essence(entry) != Essence(state_.edited())) ForgetEdit();
    *state_.mutable_edited() = entry;
  }
}

bool OwnEntry::IsNews(const local::Reading& reading) const {
  return Essence(reading) != Essence(state_.reading());
}

v1::RollCall::Entry OwnEntry::Offer() const {
  v1::RollCall::Entry offer;
  if (state_.has_good()) *offer.mutable_good() = state_.good().action();
  if (state_.has_edited() && !state_.sits_out())
    *offer.mutable_edited() = state_.edited().action();
  offer.set_failures(state_.failures());
  return offer;
}

void OwnEntry::Choose(bool plays_edited, const std::string& refusal) {
  if (!state_.has_edited()) return;
  state_.set_plays_edited(plays_edited);
  if (plays_edited ? state_.failures() == 0 : !refusal.empty())
    state_.set_refusal(refusal);
}

void OwnEntry::Prove() {
  state_.clear_has_good_failed();
  state_.clear_sits_out();
  if (!state_.plays_edited() && state_.has_good()) return;
  *state_.mutable_good() = state_.edited();
  state_.set_plays_edited(false);
  ForgetEdit();
}

bool OwnEntry::FallBack(bool by_its_set, int edits_played,
                        const std::string& why) {
  if (!state_.has_good() || !state_.has_edited()) return false;
  if (!state_.plays_edited()) {
    if (by_its_set && edits_played > 0) return false;
    // The good entry does no better, so the next run tries the edit afresh.
    state_.clear_sits_out();
    state_.clear_failures();
    state_.set_has_good_failed(!by_its_set);
    return false;
  }
  // Even an edit of the cost alone steps aside, since only a run without any
  // edit can clear those that were blamed for a newcomer's constraints. A
  // backend's failure is its own, however many others have edited.
  const bool is_culprit =
      !by_its_set || edits_played <= 1 || state_.failures() > 0;
  state_.set_failures(is_culprit ? std::max(state_.failures(), 1) + 1 : 1);
  state_.set_sits_out(is_culprit);
  if (is_culprit) state_.set_refusal(why);
  return !state_.has_good_failed();
}

std::string OwnEntry::Problem() const {
  const local::Reading& reading = state_.reading();
  const std::string& why =
      reading.has_entry() ? state_.refusal() : reading.problem();
  return why.empty() ? reading.problem()
                     : absl::StrCat("it keeps its last good entry: ", why);
}

}  // namespace nashd
