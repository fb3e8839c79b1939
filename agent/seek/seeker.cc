#include "agent/seek/seeker.h"

#include <algorithm>
#include <limits>

#include "absl/strings/str_cat.h"

namespace nashd {

Seeker::Seeker(std::shared_ptr<const Game> game, int self)
    : game_(std::move(game)),
      self_(self),
      history_(*game_),
      consensus_(*game_, self),
      chair_(self == 0 ? Chair::For(*game_) : nullptr) {}

Seeker::Seeker(std::shared_ptr<const Game> game, int self, const Start& start)
    : Seeker(std::move(game), self) {
  progress_ = {.action = start.action,
               .measurements = start.measurements,
               .prices = start.prices};
  StartReport().set_settled(start.settled);
  if (chair_)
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
  if (phase_ == Phase::kIterating) {
    if (!request_->wants_gradient) progress_.cost = costs[0];
    consensus_.TakeCosts(costs);
  } else {
    study().Record(costs);
  }
  request_.reset();
  Advance();
}

void Seeker::TakeFailure(int64_t measurements) {
  progress_.measurements += measurements;
  v1::Abort abort;
  abort.set_player(self_);
  abort.set_failed(true);
  Abort(abort);
}

void Seeker::RequestStop(v1::StopCause cause) {
  if (stop_cause_ == v1::STOP_CAUSE_NONE) stop_cause_ = cause;
}

void Seeker::StopNow() {
  v1::Abort abort;
  abort.set_player(self_);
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
  if (phase_ == Phase::kIterating) return consensus_.estimates();
  return directive().profile();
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
      case Phase::kStudying:
        ContinueStudy();
        break;
      case Phase::kIterating:
        FinishRound();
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
  *reports.add_reports() = report_;
  for (const int child : game_->graph.inward.children[self_]) {
    const MessagePtr theirs = Take(child, v1::Message::kReports);
    if (!theirs) return;
    reports.MergeFrom(theirs->reports());
  }
  if (!chair_) {
    Send({&game_->graph.inward.parent[self_], 1}, bundle);
    phase_ = Phase::kAwaiting;
    return;
  }
  std::vector<const v1::Report*> by_player(game_->size(), nullptr);
  for (const v1::Report& report : reports.reports()) {
    by_player[report.player()] = &report;
  }
  if (std::ranges::count(by_player, nullptr) > 0) {
    phase_ = Phase::kDerailed;
    return;
  }
  auto next = std::make_shared<v1::Message>();
  *next->mutable_directive() =
      chair_->Decide(directive(), progress_.round, by_player);
  Obey(std::move(next));
}

void Seeker::Obey(MessagePtr message) {
  directive_ = std::move(message);
  Send(game_->graph.outward.children[self_], directive_);
  const absl::Span<const double> own =
      game_->players[self_].In(directive().profile());
  progress_.action.assign(own.begin(), own.end());
  progress_.round = directive().round();
  progress_.stage = Stage::kRunning;
  progress_.prices.assign(directive().prices().begin(),
                          directive().prices().end());
  progress_.accuracy = directive().has_accuracy()
                           ? std::optional(directive().accuracy())
                           : std::nullopt;
  switch (directive().task()) {
    case v1::Directive::TASK_ITERATE:
      consensus_.Resume(directive());
      history_.Note(progress_, false);
      progress_.gap = progress_.gap_uncertainty = std::nullopt;
      phase_ = Phase::kIterating;
      return StartRound();
    case v1::Directive::TASK_SWEEP:
    case v1::Directive::TASK_VERIFY:
      phase_ = Phase::kStudying;
      return StartStudy();
    default:
      progress_.stage = directive().task() == v1::Directive::TASK_END_CONVERGED
                            ? Stage::kConverged
                            : Stage::kStopped;
      progress_.reason = directive().reason();
      phase_ = Phase::kOver;
  }
}

void Seeker::StartRound() {
  if (stop_cause_ != v1::STOP_CAUSE_NONE) consensus_.ProposePause();
  if (consensus_.is_paused()) {
    StartReport();
    return;
  }
  auto message = std::make_shared<v1::Message>();
  consensus_.Announce(*message->mutable_estimate());
  Send(game_->graph.out[self_], message);
  AskOracle();
}

void Seeker::AskOracle() {
  request_ = consensus_.Probe();
  request_->allowance = Allowance();
  // Retries may have used up what the chair counted on.
  if (std::ssize(request_->actions) > request_->allowance) request_.reset();
}

void Seeker::FinishRound() {
  std::vector<MessagePtr> messages;
  std::vector<const v1::Estimate*> received;
  for (const int from : game_->graph.in[self_]) {
    messages.push_back(Take(from, v1::Message::kEstimate));
    if (!messages.back() ||
        messages.back()->estimate().round() != consensus_.round()) {
      phase_ = Phase::kDerailed;
      return;
    }
    received.push_back(&messages.back()->estimate());
  }
  consensus_.Finish(received);
  progress_.round = consensus_.round();
  progress_.action = consensus_.action();
  progress_.disagreement = consensus_.disagreement();
  history_.Note(progress_, false);
  StartRound();
}

void Seeker::StartStudy() {
  if (directive().task() == v1::Directive::TASK_SWEEP) {
    sweep_ = std::make_unique<Sweep>(*game_, self_, directive(), sweep_memory_,
                                     noise_);
  } else {
    verification_ = std::make_unique<Verification>(
        *game_, self_, directive().profile(), progress_.round,
        sweep_memory_.least_spread, noise_);
  }
}

Study& Seeker::study() const {
  if (sweep_) return *sweep_;
  return *verification_;
}

void Seeker::ContinueStudy() {
  int64_t allowance = Allowance();
  if (sweep_ && game_->stop.max_measurements) {
    allowance -= VerificationReserve(
        *game_, self_, noise_.IsPresent(progress_.cost.value_or(0)));
  }
  std::vector<Action> probes = study().NextProbes(allowance);
  if (probes.empty()) {
    progress_.cost = study().center_cost();
    return sweep_ ? FinishSweep(StartReport())
                  : FinishVerification(StartReport());
  }
  request_ =
      Request{.round = sweep_ ? std::optional(progress_.round) : std::nullopt,
              .profile = directive().profile(),
              .actions = std::move(probes),
              .allowance = Allowance()};
}

void Seeker::FinishSweep(v1::Report& report) {
  const std::unique_ptr<Sweep> done = std::move(sweep_);
  if (!done->complete()) return;
  const Sweep::Outlook outlook = done->Finish(report);
  progress_.gap = outlook.gap;
  progress_.gap_uncertainty.reset();
  progress_.disagreement = outlook.distance;
  history_.Note(progress_, false);
}

void Seeker::FinishVerification(v1::Report& report) {
  const std::unique_ptr<Verification> done = std::move(verification_);
  report.mutable_check()->set_complete(done->complete());

  progress_.gap = progress_.gap_uncertainty = std::nullopt;
  if (progress_.cost) {
    const Verification::Result result = done->result();
    progress_.gap = result.gap;
    progress_.gap_uncertainty = result.gap_uncertainty;
    report.mutable_action()->Assign(result.best_action.begin(),
                                    result.best_action.end());
    report.mutable_check()->set_gain(result.gain);
    report.mutable_check()->set_doubt(result.doubt);
    report.mutable_check()->set_distance(result.distance);
  }
  history_.Note(progress_, true);
}

v1::Report& Seeker::StartReport() {
  report_.Clear();
  report_.set_player(self_);
  report_.mutable_action()->Add(progress_.action.begin(),
                                progress_.action.end());
  report_.set_measurements(progress_.measurements);
  report_.set_stop(stop_cause_);
  report_.set_noisy(noise_.IsPresent(progress_.cost.value_or(0)));
  phase_ = Phase::kGathering;
  return report_;
}

void Seeker::Abort(const v1::Abort& abort) {
  if (phase_ == Phase::kOver) return;
  auto message = std::make_shared<v1::Message>();
  *message->mutable_abort() = abort;
  Send(game_->graph.out[self_], message);
  const std::string& name = game_->players[abort.player()].name;
  progress_.stage = abort.failed() ? Stage::kFailed : Stage::kStopped;
  progress_.reason =
      abort.failed() ? absl::StrCat("the cost backend of '", name, "' failed")
                     : absl::StrCat(kStoppedOnRequest, " at '", name,
                                    "', without verifying");
  progress_.gap = progress_.gap_uncertainty = std::nullopt;
  phase_ = Phase::kOver;
  request_.reset();
  sweep_.reset();
  verification_.reset();
  inbox_.clear();
}

absl::Span<const int> Seeker::Awaited() const {
  switch (phase_) {
    case Phase::kGathering:
      return game_->graph.inward.children[self_];
    case Phase::kAwaiting:
      return {&game_->graph.outward.parent[self_], 1};
    case Phase::kIterating:
      return game_->graph.in[self_];
    default:
      return {};
  }
}

MessagePtr Seeker::Take(int from, v1::Message::KindCase kind) {
  std::list<MessagePtr>& queue = inbox_[from];
  MessagePtr message = std::move(queue.front());
  queue.pop_front();
  if (message->kind_case() == kind) return message;
  phase_ = Phase::kDerailed;
  return nullptr;
}

void Seeker::Send(absl::Span<const int> receivers, const MessagePtr& message) {
  for (const int to : receivers) outgoing_.push_back({to, message});
}

int64_t Seeker::Allowance() const {
  return game_->stop.max_measurements.value_or(
             std::numeric_limits<int64_t>::max()) -
         progress_.measurements;
}

}  // namespace nashd
