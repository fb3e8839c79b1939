// The part of Participant that goes from run to run, and takes the inputs.

#include "agent/node/participant.h"

#include "agent/base/text.h"
#include "agent/game/build_game.h"
#include "agent/methods/methods.h"
#include "agent/seek/message_check.h"
#include "agent/seek/saved.h"

namespace nashd {

Participant::Participant(std::string name, const local::Reading& first,
                         SeatMaker make_seat)
    : name_(std::move(name)), make_seat_(std::move(make_seat)) {
  entry_.Take(first);
  BeginRun();
}

absl::Status Participant::Assign(const v1::Assignment& assignment) {
  ASSIGN_OR_RETURN(Lineup outline, BuildOutline(assignment));
  EndRun();
  start_ = {
      .action = start_.action, .legacy = start_.legacy, .parts = start_.parts};
  earlier_measurements_ += std::exchange(idle_.measurements, 0);
  assignment_ = assignment;
  outline_ = std::move(outline);
  self_ = outline_.present->Find(name_);
  run_.Clear();
  lineup_.reset();
  if (plays()) Hold(StatedActions(assignment));
  states_actions_ = !run_.actions().empty() && assignment.absent().empty() &&
                    BuildLineupOnce().ok();
  aspects_ = states_actions_ ? AspectsOf(*lineup_->whole)
                             : AspectsOfOutline(*outline_.whole);
  BeginRun();
  return absl::OkStatus();
}

void Participant::StartOver() {
  EndRun();
  BeginRun();
}

void Participant::EndRun() {
  if (!seeker_) return;
  const Progress& progress = seeker_->progress();
  start_ = {.action = progress.action,
            .settled = progress.stage == Stage::kConverged,
            .prices = progress.prices,
            .legacy = seeker_->Legacy(),
            .parts = progress.parts};
  (progress.has_ended() ? earlier_measurements_ : start_.measurements) +=
      progress.measurements;
  earlier_undefined_points_ += progress.undefined_points;
  idle_.measurements = start_.measurements;
  seeker_.reset();
}

void Participant::BeginRun() {
  local::RunState next;
  next.mutable_actions()->Swap(run_.mutable_actions());
  next.set_misstated(run_.misstated());
  run_ = std::move(next);
  idle_ = {.action = start_.action,
           .parts = start_.parts,
           .measurements = start_.measurements};
  has_failed_itself_ = false;
  impasse_.clear();
  outgoing_.clear();
}

void Participant::MeetSender(int from, bool answers_roll_calls) {
  roll_call().MeetSender(from, answers_roll_calls);
  Advance();
}

void Participant::MeetReceiver(int to, bool answers_roll_calls) {
  roll_call().MeetReceiver(to, answers_roll_calls);
  Advance();
}

absl::Status Participant::Check(int from, const v1::Message& message) const {
  if (message.has_roll_call() || message.has_opening())
    return RollCall::Check(outline(), message);
  // What is still on its way when a run is aborted is of no interest.
  if (message.has_handover() || progress().has_ended()) return absl::OkStatus();
  const int64_t backlog =
      seeker_ ? seeker_->Backlog(from)
              : std::ranges::count(run_.early(), from,
                                   &local::RunState::Early::from);
  if (backlog > MaxLead(outline()))
    return BadInput("the sender is further ahead than the graph allows");
  // The rest can be judged only once the actions are known.
  if (!seeker_ && !message.has_abort()) return absl::OkStatus();
  return CheckMessage(seeker_ ? seeker_->game() : outline(), from,
                      progress().round, message);
}

void Participant::Deliver(int from, MessagePtr message) {
  if (message->has_roll_call() || message->has_opening()) {
    if (!roll_call().Deliver(from, *message)) impasse_ = kOutOfTurn;
  } else if (message->has_handover()) {
    TakeHandover(from, message->handover());
  } else if (seeker_) {
    seeker_->Deliver(from, std::move(message));
  } else if (message->has_abort()) {
    Abort(message->abort());
  } else if (!idle_.has_ended()) {
    local::RunState::Early& early = *run_.add_early();
    early.set_from(from);
    *early.mutable_message() = *message;
  }
  Advance();
}

void Participant::TakeCosts(absl::Span<const double> costs,
                            int64_t measurements) {
  costs.empty() ? seeker_->TakeFailure(measurements)
                : seeker_->TakeCosts(costs, measurements);
  has_failed_itself_ = costs.empty();
  Advance();
}

void Participant::RequestStop(v1::StopCause cause) {
  if (seeker_) seeker_->RequestStop(cause);
}

void Participant::RunOutOfTime(int64_t measurements) {
  if (seeker_) seeker_->RunOutOfTime(measurements);
  Advance();
}

void Participant::StopNow() {
  v1::Abort abort;
  abort.set_player(self());
  seeker_ ? seeker_->StopNow() : Abort(abort);
  Advance();
}

void Participant::Abort(const v1::Abort& abort) {
  if (run_.has_abort()) return;
  v1::Message message;
  *message.mutable_abort() = *run_.mutable_abort() = abort;
  Send(outline().graph.out[self()], message);
  TakeAbort(outline(), abort, idle_);
  run_.clear_early();
}

void Participant::Send(absl::Span<const int> receivers,
                       const v1::Message& message) {
  const auto shared = std::make_shared<v1::Message>(message);
  for (const int to : receivers) outgoing_.push_back({to, shared});
}

void Participant::Advance() {
  if (!plays()) return;
  if (const v1::RollCall* all = roll_call().Complete()) Decide(*all);
  roll_call().Flush(outgoing_);
  if (const v1::Opening* opening = roll_call().opening();
      opening != nullptr && !seeker_ && !run_.has_abort() && problem().empty())
    run_.set_problem(MessageOf(Open(*opening)));
  if (seeker_) {
    std::ranges::move(seeker_->TakeOutgoing(), std::back_inserter(outgoing_));
    if (seeker_->is_derailed()) impasse_ = kOutOfTurn;
    has_failed_itself_ |= seeker_->progress().has_no_cost;
  }
  if (progress().has_ended() && !run_.is_concluded()) Conclude();
  if (awaits_handover()) HandOver();
}

std::vector<int> Participant::WaitingFor() {
  if (seeker_) return seeker_->WaitingFor();
  return plays() && !idle_.has_ended() ? roll_call().WaitingFor()
                                       : std::vector<int>();
}

v1::AgentStatus Participant::Status(const StatusDetail& detail, int64_t time) {
  v1::AgentStatus status =
      seeker_ ? Describe(*seeker_, detail) : Describe(idle_);
  status.set_player(name_);
  status.set_revision(assignment_.revision());
  if (!seeker_) {
    if (!idle_.has_ended()) status.set_reason(problem());
    if (idle_.action.empty()) {
      const Action first =
          BuildAnyPlayer(entry_.current().action()).value_or(Player()).start;
      status.mutable_action()->Add(first.begin(), first.end());
    }
    for (const int player : WaitingFor())
      status.add_waiting_for(outline().players[player].name);
  }
  status.set_measurements(status.measurements() + earlier_measurements_);
  status.set_undefined_points(status.undefined_points() +
                              earlier_undefined_points_);
  status.set_entry_problem(EntryProblem());
  const local::PlantState& plant = plant_.state();
  status.set_undelivered(has_plant() &&
                         (plant.lacks_result() || plant_.Final()));
  if (!plant.result().empty()) {
    status.set_result_as_of(TimeText(plant.result_as_of()));
    status.set_result_age_seconds(
        std::max<int64_t>(time - plant.result_as_of(), 0) / 1e3);
  }
  return status;
}

local::Position Participant::Position() const {
  const Progress& now = progress();
  local::Position position;
  position.mutable_action()->Add(now.action.begin(), now.action.end());
  position.mutable_plan()->Add(now.parts.begin(), now.parts.end());
  position.set_measurements(earlier_measurements_ + now.measurements);
  position.set_converged(now.stage == Stage::kConverged);
  position.set_failed(now.stage == Stage::kFailed);
  return position;
}

void Participant::Save(local::Checkpoint& checkpoint) const {
  *checkpoint.mutable_entry() = entry_.state();
  *checkpoint.mutable_plant() = plant_.state();
  checkpoint.set_method_version(Seeker::kVersion);
  if (seeker_) checkpoint.set_seeker(seeker_->Save());
  *checkpoint.mutable_run() = run_;
  checkpoint.mutable_run()->set_start(ToBytes(start_));
  checkpoint.set_earlier_measurements(earlier_measurements_);
  checkpoint.set_earlier_undefined_points(earlier_undefined_points_);
  checkpoint.set_own_backend_failed(has_failed_itself_);
}

void Participant::Inherit(const local::Checkpoint& checkpoint) {
  if (checkpoint.has_entry()) entry_ = OwnEntry(checkpoint.entry());
  plant_ = Plant(checkpoint.plant());
  if (!checkpoint.plant().has_program())
    plant_.Connect(DigestOfPlant(entry_.settled()));
  if (!checkpoint.announced().action().empty())
    plant_.NoteTaken(checkpoint.announced());
}

bool Participant::Load(const local::Checkpoint& checkpoint) {
  Seeker::Start start;
  if (checkpoint.method_version() != Seeker::kVersion ||
      !FromBytes(checkpoint.run().start(), start))
    return false;
  start_ = std::move(start);
  BeginRun();
  Hold(checkpoint.run().actions());
  run_ = checkpoint.run();
  if (plays() && run_.has_abort()) TakeAbort(outline(), run_.abort(), idle_);
  earlier_measurements_ = checkpoint.earlier_measurements();
  earlier_undefined_points_ = checkpoint.earlier_undefined_points();
  has_failed_itself_ = checkpoint.own_backend_failed();
  if (checkpoint.seeker().empty()) return true;
  absl::StatusOr<Seat> seat = plays() ? OwnSeat() : Failure("it is left out");
  if (seat.ok())
    seeker_ =
        Seeker::Restore(MakeMethod(*std::move(seat)), checkpoint.seeker());
  return seeker_ != nullptr;
}

void Participant::StartOverAt(const local::Position& position) {
  seeker_.reset();
  start_ = {{position.action().begin(), position.action().end()},
            position.converged()};
  start_.parts.assign(position.plan().begin(), position.plan().end());
  earlier_measurements_ = position.measurements();
  BeginRun();
}

}  // namespace nashd
