// The part of Participant that takes a run from its file to its Seeker.

#include "agent/base/text.h"
#include "agent/methods/methods.h"
#include "agent/node/admission.h"
#include "agent/node/participant.h"

namespace nashd {

v1::Hello Participant::Greeting() const {
  v1::Hello hello;
  hello.set_from(name_);
  hello.set_revision(assignment_.revision());
  *hello.mutable_aspects() = aspects_;
  hello.set_defers_actions(!states_actions_ || entry_.has_played());
  hello.set_answers_roll_calls(true);
  return hello;
}

void Participant::Read(const local::Reading& reading, int64_t time) {
  entry_.Take(reading);
  if (!plays()) return;
  v1::RollCall own;
  *own.add_entries() = entry_.Offer();
  own.mutable_entries(0)->set_player(self());
  own.mutable_entries(0)->set_is_plant_unknown(
      !plant_.is_known() &&
      (has_plant() || DigestOfPlant(reading.entry()) != 0));
  own.set_held_digest(run_.actions().empty() ? 0 : DigestOf(run_.actions()));
  for (const auto& [about, digest] : Claims()) {
    v1::RollCall::Claim& claim = *own.add_claims();
    claim.set_by(self());
    claim.set_about(about);
    claim.set_digest(digest);
  }
  roll_call().Answer(own, time);
  Advance();
}

std::map<int, uint32_t> Participant::Claims() const {
  std::map<int, uint32_t> claims;
  if (assignment_.revision() > 0 && !assignment_.of_own_files()) return claims;
  for (const v1::Hello::Aspect& claim : entry_.state().reading().claims()) {
    if (const auto about = outline().Find(claim.name()))
      claims[*about] = claim.digest();
  }
  return claims;
}

void Participant::Decide(const v1::RollCall& all) {
  v1::Opening opening;
  opening.set_has_first_release(all.has_first_release());
  if (!all.has_first_release()) {
    for (int i = 0; i < outline().size(); ++i) {
      if (all.entries_size() == outline().size() &&
          all.entries(i).player() == i)
        continue;
      impasse_ = kOutOfTurn;
      return;
    }
    opening = Admit(all, assignment_, outline());
    using Entry = v1::RollCall::Entry;
    opening.set_has_second_stage(
        std::ranges::all_of(all.entries(), &Entry::has_is_plant_unknown) &&
        std::ranges::any_of(all.entries(), &Entry::is_plant_unknown));
    if (!opening.actions().empty()) Hold(opening.actions());
    if (BuildLineupOnce().ok()) *opening.mutable_limits() = limits_;
  }
  opening.set_as_of(run_.roll_call().time());
  roll_call().Open(std::move(opening));
  run_.mutable_roll_call()->clear_gathered();
}

void Participant::Hold(const ActionSets& actions) {
  if (DigestOf(actions) == DigestOf(run_.actions())) return;
  *run_.mutable_actions() = actions;
  lineup_.reset();
}

absl::Status Participant::BuildLineupOnce() {
  if (lineup_) return absl::OkStatus();
  ASSIGN_OR_RETURN(lineup_, BuildLineup(assignment_, run_.actions()));
  limits_ = LimitsAspect(*lineup_->whole);
  return absl::OkStatus();
}

absl::Status Participant::ChooseEntry(const v1::Opening& opening) {
  const v1::ActionSet& own = run_.actions(self());
  if (opening.has_first_release()) {
    const v1::RollCall::Entry offer = entry_.Offer();
    const bool fits = offer.has_edited() && AreSameAction(offer.edited(), own);
    entry_.Choose(fits, fits || !offer.has_edited()
                            ? ""
                            : "an action cannot change while a daemon of the "
                              "first release takes part");
  } else {
    const auto refusal = std::ranges::find(opening.refusals(), self(),
                                           &v1::Opening::Refusal::player);
    entry_.Choose(std::ranges::count(opening.admitted(), self()) > 0,
                  refusal == opening.refusals().end() ? "" : refusal->why());
  }
  // Nobody else gets to choose where this player's backend is probed.
  if (AreSameAction(entry_.current().action(), own)) return absl::OkStatus();
  if (!opening.has_first_release())
    impasse_ = "the roll call had an older entry of this player";
  return BadInput("its game has another action set for this player");
}

absl::Status Participant::CheckAgreement(const v1::Opening& opening) {
  if (opening.has_first_release()) return absl::OkStatus();
  Aspects own, chairs;
  *own.Add() = limits_;
  *chairs.Add() = opening.limits();
  if (const std::string what = Disagreement(chairs, own); !what.empty()) {
    return BadInput("the games of '", outline().players[0].name, "' and '",
                    name_, "' disagree about ", what);
  }
  std::map<int, uint32_t> claims = Claims();
  // A file that all share may state an edit that has been refused.
  for (const v1::Opening::Refusal& refusal : opening.refusals())
    claims.erase(refusal.player());
  std::vector<std::string> names;
  for (const auto& [about, digest] : claims) {
    if (digest != ActionAspect(run_.actions(about)).digest())
      names.push_back(outline().players[about].name);
  }
  run_.set_misstated(ShortList(names));
  return names.empty() || entry_.has_played() ? absl::OkStatus()
                                              : BadInput(EntryProblem());
}

std::string Participant::EntryProblem() const {
  const std::string problem = entry_.Problem();
  if (!problem.empty() || run_.misstated().empty()) return problem;
  return absl::StrCat(
      "the file of '", name_,
      "' and the players themselves disagree about the action of ",
      run_.misstated(), "; correct it there, or leave it out");
}

absl::StatusOr<Seat> Participant::OwnSeat() {
  RETURN_IF_ERROR(BuildLineupOnce());
  return make_seat_(lineup_->present, self(), entry_.current().cost());
}

absl::Status Participant::Open(const v1::Opening& opening) {
  if (opening.has_first_release()) {
    Hold(StatedActions(assignment_));
  } else if (!opening.actions().empty()) {
    Hold(opening.actions());
  }
  if (run_.actions_size() != outline().size()) {
    if (!opening.has_first_release()) impasse_ = kOutOfTurn;
    return BadInput(
        "a daemon of the first release takes part, so this file must state "
        "every player's action");
  }
  RETURN_IF_ERROR(ChooseEntry(opening));
  ASSIGN_OR_RETURN(Seat seat, OwnSeat());
  RETURN_IF_ERROR(CheckAgreement(opening));

  Seeker::Start start = start_;
  if (std::ssize(start.action) != seat.player().set.size())
    start = {seat.player().start};
  start.as_of = opening.as_of();
  const local::Cost::Backend backend = entry_.current().cost().backend();
  start.may_drift = backend > local::Cost::BACKEND_EXPRESSION;
  seeker_ = std::make_unique<Seeker>(MakeMethod(std::move(seat)), start);
  start_.legacy.clear();
  for (const local::RunState::Early& early :
       std::exchange(*run_.mutable_early(), {})) {
    if (Check(early.from(), early.message()).ok()) {
      seeker_->Deliver(early.from(),
                       std::make_shared<v1::Message>(early.message()));
    } else {
      impasse_ = "a neighbour's message was refused";
    }
  }
  return absl::OkStatus();
}

}  // namespace nashd
