// The part of Participant that takes a run from its end to the plant.

#include "agent/game/shares.h"
#include "agent/node/participant.h"

namespace nashd {

void Participant::Conclude() {
  run_.set_is_concluded(true);
  const Progress& end = progress();
  const v1::Opening& opening = run_.roll_call().opening();
  if (end.stage == Stage::kConverged) {
    plant_.Aim(end.action, opening.as_of(),
               ShareDirections(seeker_->game(), self()));
    if (const auto result = plant_.Final(); result && !has_plant())
      plant_.NoteTaken(*result);
  } else {
    plant_.Miss();
  }
  if (end.stage == Stage::kConverged || end.cause == Cause::kOther) {
    if ((opening.has_tried_alone() && opening.tried_alone() == self()) ||
        (opening.has_newcomer() && entry_.IsSittingOutFirstBlame()))
      impasse_ = "edits are waiting to be tried";
    entry_.Prove();
  } else if ((has_failed_itself_ || end.cause == Cause::kNoWay) &&
             entry_.FallBack(!has_failed_itself_, opening.admitted_size(),
                             end.reason)) {
    impasse_ = absl::StrCat("the edited entry of '", name_,
                            "' may have spoilt the last run");
  }
}

bool Participant::awaits_handover() const {
  return progress().stage == Stage::kConverged && outline().has_safe_handover &&
         !run_.handover().may_rise();
}

void Participant::HandOver() {
  local::RunState::Handover& handover = *run_.mutable_handover();
  const Tree& inward = outline().graph.inward;
  const auto has_lowered = [&](int child) {
    return std::ranges::count(handover.lowered_children(), child) > 0;
  };
  if (handover.has_lowered() || plant_.Interim(seeker_->seat().set) ||
      !std::ranges::all_of(inward.children[self()], has_lowered))
    return;
  handover.set_has_lowered(true);
  if (self() == 0) return LetRise();
  v1::Message message;
  message.set_handover(v1::HANDOVER_LOWERED);
  Send({inward.parent[self()]}, message);
}

void Participant::LetRise() {
  if (run_.handover().may_rise()) return;
  run_.mutable_handover()->set_may_rise(true);
  v1::Message message;
  message.set_handover(v1::HANDOVER_MAY_RISE);
  Send(outline().graph.outward.children[self()], message);
}

void Participant::NoteTaken(const local::Announced& taken) {
  plant_.NoteTaken(taken);
  Advance();
}

bool Participant::MayDeliver() const {
  return progress().stage == Stage::kConverged && !awaits_handover();
}

bool Participant::WaitsOnReserve() const {
  return MayDeliver() && outline().has_safe_handover &&
         outline().absent_after_seconds && plant_.WouldRise();
}

std::optional<local::Announced> Participant::DueDelivery(
    bool is_reserve_stored) const {
  if (!has_plant()) return std::nullopt;
  if (awaits_handover()) return plant_.Interim(seeker_->seat().set);
  return MayDeliver() && (is_reserve_stored || !WaitsOnReserve())
             ? plant_.Final()
             : std::nullopt;
}

Action Participant::Reserve() const { return plant_.Ceiling(MayDeliver()); }

}  // namespace nashd
