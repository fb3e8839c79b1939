#include "agent/daemon/attendance.h"

#include <random>

namespace nashd {
namespace {

constexpr std::chrono::milliseconds kReportEvery(500);

}  // namespace

Attendance::Attendance(Loop& loop, Options options)
    : options_(std::move(options)),
      instance_(std::mt19937_64(std::random_device()())()),
      dialer_(loop,
              {.name = "the coordinator at " + options_.coordinator.address,
               .dial =
                   [this, &loop] {
                     return DialCoordinator(loop, options_.coordinator);
                   },
               .greeting = [this] { return Greeting(); },
               .on_message =
                   [this](const v1::Assignment& assignment) {
                     NoteChange();
                     return options_.on_assignment(assignment);
                   },
               .on_writable =
                   [this] {
                     if (has_news_) NoteChange();
                   },
               .on_lost = [](const absl::Status& /*why*/) {}}),
      timer_(loop, [this] { Report(); }) {}

void Attendance::NoteChange() {
  has_news_ = true;
  if (!timer_.is_set() && dialer_.is_connected())
    timer_.Set(next_report_ - Clock::now());
}

v1::Update Attendance::Greeting() {
  reported_round_ = 0;
  v1::Update update;
  v1::Registration& registration = *update.mutable_registration();
  *registration.mutable_player() = options_.player;
  registration.set_instance(instance_);
  *registration.mutable_current() = options_.current();
  *update.mutable_status() = options_.status({});
  return update;
}

void Attendance::Report() {
  if (!dialer_.is_writable()) return;
  v1::Update update;
  v1::AgentStatus& status = *update.mutable_status();
  status = options_.status({.history_from = reported_round_});
  const std::pair run(status.revision(), status.epoch());
  if (std::exchange(reported_run_, run) != run)
    status = options_.status({.history_from = 0});
  reported_round_ = status.round();
  has_news_ = false;
  next_report_ = Clock::now() + kReportEvery;
  dialer_.Write(update);
}

}  // namespace nashd
