// The part of Participant that takes a run from its end to the plant.

#include "absl/strings/str_join.h"
#include "agent/base/text.h"
#include "agent/game/shares.h"
#include "agent/node/participant.h"

namespace nashd {
namespace {

local::Announced AnnouncementOf(const Seat& seat, const Action& plan) {
  local::Announced announced;
  const Action action = seat.ActionOf(plan);
  announced.mutable_action()->Add(action.begin(), action.end());
  for (int k = 0; seat.parts && k < std::ssize(seat.parts->names); ++k) {
    local::PartValues& part = *announced.add_parts();
    part.set_name(seat.parts->names[k]);
    const absl::Span<const double> values = seat.parts->In(plan, k);
    part.mutable_values()->Add(values.begin(), values.end());
  }
  return announced;
}

// All as near to 0 as its bounds allow.
local::Announced AtRest(const Seat& seat) {
  Action plan(seat.set.size(), 0);
  ActionSet{seat.set.min, seat.set.max}.Project(plan);
  return AnnouncementOf(seat, plan);
}

}  // namespace

uint32_t Participant::DigestOfPlant(const local::Entry& entry) {
  const auto& program = entry.cost().on_equilibrium();
  return program.empty() ? 0 : Crc32(absl::StrJoin(program, "\n")) | 1U;
}

void Participant::Conclude() {
  run_.set_is_concluded(true);
  const Progress& end = progress();
  const v1::Opening& opening = run_.roll_call().opening();
  if (end.stage == Stage::kConverged) {
    plant_.Connect(DigestOfPlant(entry_.current()));
    plant_.Aim(AnnouncementOf(seeker_->seat(), end.plan()), opening.as_of(),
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

int Participant::StagesLeft() const {
  if (!outline().has_safe_handover) return 0;
  return (run_.roll_call().opening().has_second_stage() ? 2 : 1) -
         run_.handover().stages_ended();
}

bool Participant::awaits_handover() const {
  return progress().stage == Stage::kConverged && StagesLeft() > 0;
}

std::optional<local::Announced> Participant::DueInterim() const {
  const ActionSet& set = seeker_->seat().player().set;
  const std::optional<local::Announced> interim =
      plant_.Interim(AtRest(seeker_->seat()));
  // A plant that is off, and whose least is above that, needs room first.
  return interim && StagesLeft() > 1 && plant_.MayRaise(*interim, set)
             ? std::nullopt
             : interim;
}

void Participant::HandOver() {
  local::RunState::Handover& handover = *run_.mutable_handover();
  const Tree& inward = outline().graph.inward;
  const auto has_lowered = [&](int child) {
    return std::ranges::count(handover.lowered_children(), child) >
           handover.stages_ended();
  };
  while (StagesLeft() > 0 &&
         handover.stages_reported() == handover.stages_ended() &&
         !DueInterim() &&
         std::ranges::all_of(inward.children[self()], has_lowered)) {
    handover.set_stages_reported(handover.stages_reported() + 1);
    v1::Message message;
    message.set_handover(v1::HANDOVER_LOWERED);
    self() == 0 ? EndStage() : Send({inward.parent[self()]}, message);
  }
}

void Participant::TakeHandover(int from, v1::Handover word) {
  local::RunState::Handover& handover = *run_.mutable_handover();
  if (word == v1::HANDOVER_LOWERED &&
      std::ranges::count(handover.lowered_children(), from) < 2)
    handover.add_lowered_children(from);
  if (word == v1::HANDOVER_MAY_RISE &&
      from == outline().graph.outward.parent[self()] &&
      handover.stages_reported() > handover.stages_ended())
    EndStage();
}

void Participant::EndStage() {
  run_.mutable_handover()->set_stages_ended(run_.handover().stages_reported());
  v1::Message message;
  message.set_handover(v1::HANDOVER_MAY_RISE);
  Send(outline().graph.outward.children[self()], message);
}

void Participant::NoteTaken(const local::Announced& taken) {
  plant_.NoteTaken(taken);
  Advance();
}

bool Participant::MayRise() const {
  return progress().stage == Stage::kConverged &&
         (StagesLeft() == 0 || run_.handover().stages_ended() > 0);
}

bool Participant::WaitsOnReserve() const {
  return MayRise() && outline().has_safe_handover &&
         outline().absent_after_seconds && plant_.WouldRise();
}

std::optional<local::Announced> Participant::DueDelivery(
    bool is_reserve_stored) const {
  if (!has_plant() || progress().stage != Stage::kConverged ||
      (WaitsOnReserve() && !is_reserve_stored))
    return std::nullopt;
  return awaits_handover() ? DueInterim() : plant_.Final();
}

v1::Update::Reserve Participant::Reserve() const {
  v1::Update::Reserve reserve;
  reserve.set_is_unknown(has_plant() && !plant_.is_known());
  const Action action = !reserve.is_unknown() ? plant_.Ceiling(MayRise())
                        : WaitsOnReserve()
                            ? plant_.Most(seeker_->seat().player().set)
                            : Action();
  reserve.mutable_action()->Add(action.begin(), action.end());
  return reserve;
}

}  // namespace nashd
