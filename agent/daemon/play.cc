#include "agent/daemon/play.h"

#include "absl/strings/str_join.h"
#include "agent/numeric/undefined.h"
#include "agent/remote/remote_backends.h"

namespace nashd {
namespace {

// A player with a formula and nobody to wait for must still answer calls.
constexpr int kRequestsPerTurn = 200;
// How long an orderly stop waits for a neighbour that is not connected.
constexpr Seconds kCutOffPatience{1};

// Syncing is slow, so only a costly reading is synced before it is acted on.
constexpr std::chrono::seconds kSyncEvery(1);
constexpr std::chrono::milliseconds kCostlyRequest(100);

}  // namespace

Play::Play(Loop& loop, std::unique_ptr<Node> node, Options options)
    : loop_(loop),
      node_(std::move(node)),
      options_(std::move(options)),
      links_(loop, *node_, options_.revision, options_.security,
             [this] { Pump(); }),
      next_turn_(loop, [this] { Pump(); }),
      time_limit_(loop, [this] { node_->RequestStop(v1::STOP_CAUSE_TIME); }),
      cut_off_(loop, [this] { StopIfCutOff(); }),
      recheck_(loop, [this] { Recheck(); }),
      epoch_(node_->epoch()) {
  next_turn_.Set(Seconds(0));
}

void Play::Recheck() {
  is_stop_wanted_ = false;
  node_->StartOver("a recheck was due");
  Pump();
}

bool Play::AwaitsRecheck() const {
  const Progress& progress = seeker().progress();
  return seeker().game().recheck_seconds && progress.has_ended() &&
         !progress.reason.starts_with(kStoppedOnRequest);
}

void Play::AnnounceIfNew() {
  const Progress& progress = seeker().progress();
  if (progress.stage != Stage::kConverged ||
      options_.cost.on_equilibrium().empty() || announcer_ ||
      std::exchange(announced_epoch_, epoch_) == epoch_ ||
      progress.action == node_->announced()) {
    return;
  }
  announcer_ = std::make_unique<Announcer>(
      loop_, options_.cost, seeker().game().players[seeker().self()],
      progress.action,
      [this, action = progress.action](const absl::Status& status) {
        announcer_.reset();
        if (status.ok()) {
          node_->NoteAnnounced(action);
        } else {
          failure_ = absl::StrCat("on_equilibrium: ", status.message());
          Log(Level::kError, failure_);
        }
        Pump();
      });
}

void Play::Stop(bool now) {
  PassOnStop(now);
  Pump();
}

void Play::PassOnStop(bool now) {
  // Only a run can carry the news that there are to be no more.
  if (AwaitsRecheck()) node_->StartOver("the rechecks were stopped");
  is_stop_wanted_ = !seeker().progress().has_ended();
  if (!is_stop_wanted_) return;
  if (now || seeker().progress().stage == Stage::kWaiting) {
    node_->StopNow();
  } else {
    node_->RequestStop(v1::STOP_CAUSE_OPERATOR);
    cut_off_.Set(kCutOffPatience);
  }
}

void Play::StopIfCutOff() {
  const std::vector<int> awaited = seeker().WaitingFor();
  Stop(std::ranges::any_of(
      awaited, [this](int from) { return !links_.HearsFrom(from); }));
}

void Play::Pump() {
  for (int turn = 0;; ++turn) {
    // A run may converge, or start over, before a stop has taken effect.
    if (is_stop_wanted_ &&
        (seeker().progress().has_ended() || epoch_ != node_->epoch()))
      PassOnStop(false);
    if (measuring_ > 0 && (epoch_ != node_->epoch() || !seeker().request())) {
      AbandonMeasuring();
    }
    NoteStage();
    if (!Commit()) return;
    links_.Flush();
    if (measuring_ > 0 || !seeker().request()) break;
    if (turn == kRequestsPerTurn) {
      next_turn_.Set(Seconds(0));
      break;
    }
    if (!StartMeasuring(*seeker().request())) break;
  }
  NoteProgress();
  AnnounceIfNew();
  options_.on_change();
}

bool Play::Commit() {
  if (is_broken_) return false;
  const bool syncs =
      seeker().progress().has_ended() || Clock::now() >= next_sync_;
  if (syncs) next_sync_ = Clock::now() + kSyncEvery;
  const absl::Status committed = node_->Commit(syncs);
  is_broken_ = !committed.ok();
  if (is_broken_) options_.on_broken(committed);
  return !is_broken_;
}

bool Play::StartMeasuring(const Request& request) {
  measuring_ = std::ssize(request.actions);
  NoteProgress();
  if (!meter_) {
    auto made =
        MeterThread::Create(loop_, node_->game(), seeker().self(),
                            options_.cost, RemoteBackends(options_.security),
                            [this](const Meter::Reading& reading) {
                              TakeReading(reading);
                              Pump();
                            });
    if (!made.ok()) {
      TakeReading({.costs = made.status()});
      return true;
    }
    meter_ = *std::move(made);
  }
  const std::optional<Meter::Reading> reading = meter_->Start(request);
  if (reading) TakeReading(*reading);
  return reading.has_value();
}

void Play::TakeReading(const Meter::Reading& reading) {
  measuring_ = 0;
  if (Clock::now() - step_began_ > kCostlyRequest) next_sync_ = {};
  counters_.set_backend_requests(counters_.backend_requests() + 1);
  counters_.set_backend_failures(counters_.backend_failures() +
                                 reading.failed_attempts);
  if (reading.costs.ok()) {
    if (reading.failed_attempts > 0 &&
        std::ranges::all_of(*reading.costs, IsDefined)) {
      Log(Level::kWarning, "the backend answered only on attempt ",
          reading.failed_attempts + 1);
    }
    node_->TakeCosts(*reading.costs, reading.measurements);
    if (!seeker().progress().has_no_cost) return;
  } else {
    node_->TakeCosts({}, reading.measurements);
  }
  failure_ = Printable(reading.costs.ok() ? meter_->DescribeNoCost()
                                          : MessageOf(reading.costs.status()),
                       10'000);
  Log(Level::kError, "the cost backend failed: ", failure_);
}

void Play::AbandonMeasuring() {
  abandoned_measurements_ += std::exchange(measuring_, 0);
  meter_.reset();
}

void Play::NoteProgress() {
  const Progress& progress = seeker().progress();
  const std::tuple step(progress.round, progress.measurements, measuring_ > 0);
  if (step == step_) return;
  const Clock::time_point now = Clock::now();
  const double seconds = Seconds(now - std::exchange(step_began_, now)).count();
  if (std::get<bool>(std::exchange(step_, step))) {
    counters_.set_backend_seconds(counters_.backend_seconds() + seconds);
  } else {
    counters_.set_waiting_seconds(counters_.waiting_seconds() + seconds);
  }
}

void Play::NoteStage() {
  const Progress& progress = seeker().progress();
  if (std::exchange(epoch_, node_->epoch()) != node_->epoch()) {
    Log(Level::kInfo, node_->notice());
    stage_ = Stage::kWaiting;
    step_began_ = Clock::now();
    failure_.clear();
    time_limit_.Cancel();
    cut_off_.Cancel();
    recheck_.Cancel();
  }
  if (std::exchange(stage_, progress.stage) == progress.stage) return;
  if (progress.has_ended()) {
    time_limit_.Cancel();
    cut_off_.Cancel();
    if (seeker().self() == 0 && AwaitsRecheck())
      recheck_.Set(Seconds(*seeker().game().recheck_seconds));
    Log(stage_ == Stage::kConverged ? Level::kInfo : Level::kWarning,
        stage_ == Stage::kConverged ? "converged" : "ended", " in round ",
        progress.round, " at ", absl::StrJoin(progress.action, " "), ": ",
        progress.reason);
  } else {
    Log(Level::kInfo, "all players are here; running");
    if (const auto limit = seeker().game().stop.max_seconds)
      time_limit_.Set(Seconds(*limit));
  }
}

v1::AgentStatus Play::Status(const StatusDetail& detail) const {
  v1::AgentStatus status = node_->Status(detail);
  status.set_measurements(status.measurements() + abandoned_measurements_);
  status.set_measuring(measuring_ > 0);
  status.set_failure(failure_);
  status.set_announcing(announcer_ != nullptr);
  *status.mutable_counters() = counters_;
  if (!seeker().progress().has_ended()) {
    const double seconds = Seconds(Clock::now() - step_began_).count();
    status.set_blocked_seconds(seconds);
    if (measuring_ == 0) {
      status.mutable_counters()->set_waiting_seconds(
          counters_.waiting_seconds() + seconds);
    }
  }
  links_.Describe(status);
  return status;
}

}  // namespace nashd
