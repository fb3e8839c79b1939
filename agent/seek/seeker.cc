#include "agent/seek/seeker.h"

#include <algorithm>
#include <limits>

#include "absl/strings/str_cat.h"
#include "agent/numeric/undefined.h"
#include "agent/seek/tally.h"

namespace nashd {
namespace {

// A game that takes fewer rounds to a first verification with a bound is not
// troubled.
constexpr int64_t kRoundsOfTrouble = 20;

Cause CauseOfStop(const v1::Directive& end) {
  if (end.cause() != v1::Directive::CAUSE_UNSPECIFIED &&
      v1::Directive::Cause_IsValid(end.cause()))
    return static_cast<Cause>(end.cause());
  return end.reason().starts_with(kStoppedOnRequest) ? Cause::kOperator
                                                     : Cause::kOther;
}

}  // namespace

void TakeAbort(const Game& game, const v1::Abort& abort, Progress& progress) {
  const std::string& name = game.players[abort.player()].name;
  progress.stage = abort.failed() ? Stage::kFailed : Stage::kStopped;
  progress.cause = abort.failed() ? Cause::kNone : Cause::kOperator;
  progress.reason =
      abort.failed() ? absl::StrCat("the cost backend of '", name, "' failed")
                     : absl::StrCat(kStoppedOnRequest, " at '", name,
                                    "', without verifying");
  progress.ForgetGap();
}

Seeker::Seeker(std::unique_ptr<Method> method)
    : method_(std::move(method)), history_(game()) {}

Seeker::Seeker(std::unique_ptr<Method> method, const Start& start)
    : Seeker(std::move(method)) {
  progress_ = {.measurements = start.measurements, .prices = start.prices};
  as_of_ = start.as_of;
  if (start.may_drift) drift_watch_.emplace();
  Adopt(!seat().parts                                  ? start.action
        : std::ssize(start.parts) == seat().set.size() ? start.parts
                                                       : seat().start);
  if (!start.legacy.empty()) method_->Inherit(start.legacy);
  Report(method_->Introduction(progress_.action));
  report_.set_settled(start.settled);
  if (method_->chair())
    report_.mutable_prices()->Add(start.prices.begin(), start.prices.end());
  Advance();
}

void Seeker::Deliver(int from, MessagePtr message) {
  if (phase_ == Phase::kOver) return;
  if (message->has_abort()) return Abort(message->abort());
  inbox_[from].push_back(std::move(message));
  Advance();
}

void Seeker::TakeCosts(absl::Span<const double> costs, int64_t measurements) {
  progress_.measurements += measurements;
  progress_.undefined_points += std::ranges::count(costs, kUndefined);
  if (phase_ == Phase::kRepeating) {
    if (drift_watch_->HasDrifted(costs)) report_.set_drifting(self());
    Report(std::move(report_));
  } else {
    if (drift_watch_) drift_watch_->Note(*request_, costs);
    method_->TakeCosts(costs, turn());
  }
  request_.reset();
  Advance();
}

void Seeker::TakeFailure(int64_t measurements) {
  progress_.measurements += measurements;
  v1::Abort abort;
  abort.set_player(self());
  abort.set_failed(true);
  Abort(abort);
}

void Seeker::RequestStop(v1::StopCause cause) {
  if (stop_cause_ == v1::STOP_CAUSE_NONE) stop_cause_ = cause;
}

void Seeker::RunOutOfTime(int64_t measurements) {
  RequestStop(v1::STOP_CAUSE_TIME);
  is_out_of_time_ = true;
  progress_.measurements += measurements;
  request_.reset();
  if (phase_ == Phase::kRepeating) Report(std::move(report_));
  Advance();
}

void Seeker::StopNow() {
  v1::Abort abort;
  abort.set_player(self());
  Abort(abort);
}

std::vector<int> Seeker::WaitingFor() const {
  std::vector<int> missing;
  if (request_) return missing;
  for (const int from : Awaited()) {
    if (Backlog(from) == 0) missing.push_back(from);
  }
  return missing;
}

size_t Seeker::Backlog(int from) const {
  const auto queue = inbox_.find(from);
  return queue == inbox_.end() ? 0 : queue->second.size();
}

absl::Span<const double> Seeker::estimates() const {
  const absl::Span<const double> own_view = method_->estimates();
  return own_view.empty() ? directive().profile() : own_view;
}

void Seeker::Advance() {
  const auto has_arrived = [this](int from) { return Backlog(from) > 0; };
  while (!request_ && std::ranges::all_of(Awaited(), has_arrived)) {
    switch (phase_) {
      case Phase::kGathering:
        Gather();
        break;
      case Phase::kAwaiting:
        if (MessagePtr next = Take(Awaited()[0], v1::Message::kDirective)) {
          Obey(std::move(next));
        }
        break;
      case Phase::kWorking:
        Work();
        break;
      case Phase::kListening:
        Listen();
        break;
      case Phase::kRepeating:
        Ask(drift_watch_->Repeats());
        break;
      case Phase::kOver:
      case Phase::kDerailed:
        return;
    }
  }
}

void Seeker::Gather() {
  auto bundle = std::make_shared<v1::Message>();
  v1::Reports& reports = *bundle->mutable_reports();
  *reports.add_reports() = std::exchange(report_, {});
  const bool is_sum = AreAddedUp(game(), directive());
  for (const int child : game().graph.inward.children[self()]) {
    const MessagePtr theirs = Take(child, v1::Message::kReports);
    if (!theirs) return;
    if (IsSum(theirs->reports()) != is_sum) {
      phase_ = Phase::kDerailed;
      return;
    }
    if (is_sum) {
      MergeReports(game(), theirs->reports().reports(0),
                   *reports.mutable_reports(0));
    } else {
      reports.MergeFrom(theirs->reports());
    }
  }
  if (!method_->chair()) {
    Send({&game().graph.inward.parent[self()], 1}, bundle);
    phase_ = Phase::kAwaiting;
    return;
  }
  std::vector<const v1::Report*> by_player(is_sum ? 1 : game().size(), nullptr);
  for (const v1::Report& report : reports.reports()) {
    by_player[is_sum ? 0 : report.player()] = &report;
  }
  if (std::ranges::count(by_player, nullptr) > 0) {
    phase_ = Phase::kDerailed;
    return;
  }
  auto next = std::make_shared<v1::Message>();
  *next->mutable_directive() =
      method_->chair()->Decide(directive(), progress_.round, by_player);
  Explain(by_player, *next->mutable_directive());
  Obey(std::move(next));
}

void Seeker::Explain(Reports reports, v1::Directive& next) {
  bool is_on_request = false, has_drifted = false;
  for (const v1::Report* report : reports) {
    if (report->has_drifting()) drifting_ = report->drifting();
    has_drifted |= report->has_drifting();
    is_on_request |= report->stop() == v1::STOP_CAUSE_OPERATOR;
  }
  if (has_drifted && next.task() == v1::Directive::TASK_END_CONVERGED) {
    next.set_task(v1::Directive::TASK_END_STOPPED);
    next.set_reason("no player found a gain, but that proves nothing");
  }
  if (next.task() != v1::Directive::TASK_END_STOPPED) return;
  if (next.cause() == v1::Directive::CAUSE_UNSPECIFIED)
    next.set_cause(is_on_request ? v1::Directive::CAUSE_OPERATOR
                                 : v1::Directive::CAUSE_OTHER);
  if (!drifting_) return;
  absl::StrAppend(next.mutable_reason(), ". The cost of '",
                  game().players[*drifting_].name,
                  "' changes over time: one point measured differently before "
                  "and after verifying. Before all else, have its backend hold "
                  "its data still at the request's as_of");
}

void Seeker::Adopt(Action plan) {
  seat().Project(plan);
  progress_.action = seat().ActionOf(plan);
  if (seat().parts) progress_.parts = std::move(plan);
}

void Seeker::Obey(MessagePtr message) {
  directive_ = std::move(message);
  if (drift_watch_) drift_watch_.emplace();
  Send(game().graph.outward.children[self()], directive_);
  // A chair that takes only bids knows nothing of private constraints.
  if (Action plan = method_->PlanUnder(directive(), progress_.plan());
      plan != progress_.plan())
    Adopt(std::move(plan));
  progress_.round = directive().round();
  progress_.stage = Stage::kRunning;
  progress_.prices.assign(directive().prices().begin(),
                          directive().prices().end());
  progress_.accuracy = directive().has_accuracy()
                           ? std::optional(directive().accuracy())
                           : std::nullopt;
  const v1::Directive::Task task = directive().task();
  phase_ = Phase::kWorking;
  if (task == v1::Directive::TASK_END_CONVERGED ||
      task == v1::Directive::TASK_END_STOPPED) {
    progress_.stage = task == v1::Directive::TASK_END_CONVERGED
                          ? Stage::kConverged
                          : Stage::kStopped;
    if (progress_.stage == Stage::kStopped)
      progress_.cause = CauseOfStop(directive());
    progress_.reason = directive().reason();
    phase_ = Phase::kOver;
  }
}

void Seeker::Work() {
  const Method::Turn now = turn();
  Method::Step step = method_->Next(now);
  if (step.broadcast) Send(game().graph.out[self()], step.broadcast);
  if (step.finds_no_cost) {
    progress_.has_no_cost = true;
    return TakeFailure(0);
  }
  if (step.report) {
    Report(*std::move(step.report));
    if (directive().task() == v1::Directive::TASK_VERIFY && SuspectsDrift())
      phase_ = Phase::kRepeating;
  } else if (step.request) {
    Ask(*std::move(step.request));
  } else {
    phase_ = Phase::kListening;
  }
}

void Seeker::Ask(Request request) {
  request_ = std::move(request);
  request_->allowance = turn().allowance;
  request_->as_of = as_of_;
  request_->parts = seat().parts;
}

bool Seeker::SuspectsDrift() {
  const bool is_troubled = ++verifications_ > 1 || report_.noisy() ||
                           !progress_.gap_bound ||
                           progress_.round >= kRoundsOfTrouble;
  return is_troubled && drift_watch_ && drift_watch_->can_repeat() &&
         turn().allowance >= DriftWatch::kRepeats;
}

void Seeker::Listen() {
  std::vector<MessagePtr> messages;
  for (const int from : Awaited()) messages.push_back(Take(from));
  phase_ = method_->Hear(messages, turn()) ? Phase::kWorking : Phase::kDerailed;
}

Method::Turn Seeker::turn() {
  const int64_t budget = game().stop.max_measurements.value_or(
      std::numeric_limits<int64_t>::max());
  const bool may_measure =
      !is_out_of_time_ && (stop_cause_ != v1::STOP_CAUSE_TIME ||
                           directive().task() == v1::Directive::TASK_VERIFY);
  return {directive(), may_measure ? budget - progress_.measurements : 0,
          stop_cause_ != v1::STOP_CAUSE_NONE, progress_, history_};
}

void Seeker::Report(v1::Report findings) {
  report_ = std::move(findings);
  report_.set_player(self());
  if (report_.action().empty() && !AreAddedUp(game(), directive())) {
    report_.mutable_action()->Add(progress_.action.begin(),
                                  progress_.action.end());
  }
  report_.set_measurements(progress_.measurements);
  report_.set_stop(stop_cause_);
  // A verification that was cut off has not been checked for drift.
  if (is_out_of_time_ && report_.has_check()) {
    report_.mutable_check()->set_complete(false);
    report_.mutable_check()->clear_bound();
  }
  if (is_out_of_time_ && report_.tally().has_checks())
    report_.mutable_tally()->mutable_checks()->set_incomplete(true);
  phase_ = Phase::kGathering;
}

void Seeker::Abort(const v1::Abort& abort) {
  if (phase_ == Phase::kOver) return;
  auto message = std::make_shared<v1::Message>();
  *message->mutable_abort() = abort;
  Send(game().graph.out[self()], message);
  TakeAbort(game(), abort, progress_);
  phase_ = Phase::kOver;
  request_.reset();
  inbox_.clear();
}

absl::Span<const int> Seeker::Awaited() const {
  switch (phase_) {
    case Phase::kGathering:
      return game().graph.inward.children[self()];
    case Phase::kAwaiting:
      return {&game().graph.outward.parent[self()], 1};
    case Phase::kListening:
      return game().graph.in[self()];
    default:
      return {};
  }
}

MessagePtr Seeker::Take(int from) {
  std::list<MessagePtr>& queue = inbox_[from];
  MessagePtr message = std::move(queue.front());
  queue.pop_front();
  return message;
}

MessagePtr Seeker::Take(int from, v1::Message::KindCase kind) {
  MessagePtr message = Take(from);
  if (message->kind_case() == kind) return message;
  phase_ = Phase::kDerailed;
  return nullptr;
}

void Seeker::Send(absl::Span<const int> receivers, const MessagePtr& message) {
  for (const int to : receivers) outgoing_.push_back({to, message});
}

}  // namespace nashd
