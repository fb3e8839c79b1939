#include "agent/daemon/measurer.h"

#include "agent/base/text.h"
#include "agent/numeric/undefined.h"
#include "agent/program/log.h"
#include "agent/remote/remote_backends.h"

namespace nashd {
namespace {

constexpr std::chrono::milliseconds kCostlyRequest(100);

}  // namespace

bool Measurer::Start() {
  measuring_ = std::ssize(node_.participant().request()->actions);
  NoteProgress();
  std::optional<Meter::Reading> reading;
  desk_.Compute([&] { reading = Ask(); });
  if (reading) TakeReading(*reading);
  return reading.has_value();
}

std::optional<Meter::Reading> Measurer::Ask() {
  const Participant& player = node_.participant();
  const Lineup& lineup = *player.lineup();
  const local::Cost& cost = player.entry().current().cost();
  if (!std::exchange(is_meter_checked_, true)) {
    const std::tuple settings(
        cost.SerializeAsString(), cost.has_fmu() ? StampOf(FmuPath(cost)) : "",
        player.assignment().revision(), lineup.whole->profile_size);
    if (std::exchange(meter_settings_, settings) != settings) meter_.reset();
  }
  if (!meter_) {
    auto made = MeterThread::Create(
        loop_, lineup.whole, lineup.places[player.self()], cost,
        RemoteBackends(security_), [this](const Meter::Reading& reading) {
          TakeReading(reading);
          on_reading_();
        });
    if (!made.ok()) return Meter::Reading{.costs = made.status()};
    meter_ = *std::move(made);
  }
  Request request = *player.request();
  const Profile profile = lineup.Widen(request.profile);
  request.profile = profile;
  return meter_->Start(request);
}

void Measurer::TakeReading(const Meter::Reading& reading) {
  measuring_ = 0;
  has_costly_news_ |= blocked() > kCostlyRequest;
  counters_.set_backend_requests(counters_.backend_requests() + 1);
  counters_.set_backend_failures(counters_.backend_failures() +
                                 reading.failed_attempts);
  const int64_t epoch = node_.epoch();
  std::string failure;
  if (reading.costs.ok()) {
    if (reading.failed_attempts > 0 &&
        std::ranges::all_of(*reading.costs, IsDefined)) {
      Log(counters_.backend_failures() == reading.failed_attempts
              ? Level::kWarning
              : Level::kDebug,
          "the backend answered only on attempt ", reading.failed_attempts + 1,
          "; status counts such failures");
    }
    desk_.Compute(
        [&] { node_.TakeCosts(*reading.costs, reading.measurements); });
    if (node_.progress().has_no_cost) failure = meter_->DescribeNoCost();
  } else {
    desk_.Compute([&] { node_.TakeCosts({}, reading.measurements); });
    failure = MessageOf(reading.costs.status());
  }
  has_answered_ |= failure.empty();
  if (failure.empty()) return;
  failure = Printable(failure, 10'000);
  // After a fall back to the last good entry, this run has not failed.
  has_failed_ = epoch == node_.epoch();
  if (has_failed_) failure_ = failure;
  // The rest shows the request, which differs each time.
  const std::string cause = failure.substr(0, failure.find('\n'));
  if (std::exchange(logged_failure_, cause) != cause)
    Log(Level::kError, "the cost backend failed: ", failure);
}

void Measurer::Abandon() {
  if (measuring_ == 0) return;
  abandoned_measurements_ += std::exchange(measuring_, 0);
  meter_.reset();
}

void Measurer::NoteNewRun() {
  Abandon();
  is_meter_checked_ = false;
  has_answered_ = has_failed_ = false;
  std::get<0>(step_) = -1;
  NoteProgress();
}

void Measurer::NoteProgress() {
  const Progress& progress = node_.progress();
  // A backend may fail only at some points, so one answer clears nothing.
  if (progress.has_ended() && has_answered_ && !has_failed_) failure_.clear();
  if (progress.stage == Stage::kConverged &&
      node_.participant().EntryProblem().empty())
    logged_failure_.clear();
  const std::tuple step(progress.round, progress.measurements, measuring_ > 0,
                        node_.participant().plays() && !progress.has_ended());
  if (step == step_) return;
  const Clock::time_point now = Clock::now();
  const double seconds = Seconds(now - std::exchange(step_began_, now)).count();
  const auto [round, measurements, was_measuring, was_on] =
      std::exchange(step_, step);
  if (was_measuring) {
    counters_.set_backend_seconds(counters_.backend_seconds() + seconds);
  } else if (was_on) {
    counters_.set_waiting_seconds(counters_.waiting_seconds() + seconds);
  }
}

void Measurer::Describe(v1::AgentStatus& status) const {
  status.set_measurements(status.measurements() + abandoned_measurements_);
  status.set_measuring(measuring_ > 0);
  status.set_failure(failure_);
  // The node knows only that the edited entry's backend has failed.
  if (node_.participant().entry().state().failures() > 0 &&
      !logged_failure_.empty() && failure_.empty())
    absl::StrAppend(status.mutable_entry_problem(), ": ", logged_failure_);
  *status.mutable_counters() = counters_;
  if (!std::get<3>(step_)) return;
  const double seconds = blocked().count();
  status.set_blocked_seconds(seconds);
  if (measuring_ == 0)
    status.mutable_counters()->set_waiting_seconds(counters_.waiting_seconds() +
                                                   seconds);
}

}  // namespace nashd
