#include "agent/daemon/attendance.h"

#include <random>

namespace nashd {
namespace {

constexpr std::chrono::milliseconds kReportEvery(500);

std::string WithoutClocks(v1::Update update) {
  v1::AgentStatus& status = *update.mutable_status();
  status.clear_blocked_seconds();
  status.clear_result_age_seconds();
  // The coordinator's metrics show it growing while a game is stuck.
  status.mutable_counters()->set_waiting_seconds(
      std::floor(status.counters().waiting_seconds() / 10));
  return update.SerializeAsString();
}

}  // namespace

Attendance::Attendance(Loop& loop, const Node& node, Options options)
    : loop_(loop),
      node_(node),
      options_(std::move(options)),
      assignment_(node.participant().assignment()),
      news_(loop,
            [this](const v1::Assignment& assignment) {
              NoteChange();
              const absl::Status taken = options_.on_assignment(assignment);
              if (!taken.ok()) dialer_.HangUp(taken);
            }),
      instance_(std::mt19937_64(std::random_device()())()),
      dialer_(loop.prompt(),
              {.name = "the coordinator at " + options_.coordinator.address,
               .remote = options_.coordinator,
               .dial = DialCoordinator,
               .greeting = [this] { return Greeting(); },
               .on_message =
                   [this](const v1::Assignment& assignment) {
                     news_.Sender()(assignment);
                     return absl::OkStatus();
                   },
               .on_writable =
                   [this] {
                     if (has_news_) NoteChange();
                   },
               .on_lost =
                   [this](const absl::Status& /*why*/) {
                     takes_heartbeats_ = false;
                   },
               .is_heartbeat =
                   [this](const v1::Assignment& message) {
                     takes_heartbeats_ |= message.heartbeat();
                     return message.heartbeat();
                   }}),
      timer_(loop.prompt(), [this] { Report(); }),
      tick_(loop.prompt(), [this] { Tick(); }) {
  LookAtNode();
  Tick();
}

void Attendance::NoteChange() {
  has_news_ = true;
  if (!dialer_.is_connected()) return;
  if (!loop_.is_computing() && node_.participant().WaitsOnReserve()) {
    const std::pair run(node_.participant().assignment().revision(),
                        node_.epoch());
    if (std::exchange(hurried_run_, run) != run) {
      timer_.Cancel();
      next_report_ = Clock::now();
    }
  }
  timer_.Set(next_report_ - Clock::now());
}

void Attendance::Tick() {
  tick_.Set(kHeartbeatTick);
  if (loop_.is_computing()) NoteChange();
  if (takes_heartbeats_ && dialer_.is_writable()) dialer_.Write({});
}

void Attendance::LookAtNode() {
  if (loop_.is_computing()) return;
  const Participant& player = node_.participant();
  action_ = player.entry().settled().action();
  if (assignment_.revision() != player.assignment().revision())
    assignment_ = player.assignment();
  reserve_ = node_.Reserve();
}

void Attendance::Register(v1::Update& update) {
  *options_.player.mutable_action() = action_;
  v1::Registration& registration = *update.mutable_registration();
  *registration.mutable_player() = options_.player;
  registration.set_instance(instance_);
  registration.set_answers_roll_calls(true);
}

v1::Update Attendance::Greeting() {
  reported_round_ = 0;
  reported_.clear();
  LookAtNode();
  v1::Update update;
  Register(update);
  *update.mutable_registration()->mutable_current() = assignment_;
  *update.mutable_status() = options_.status({});
  *update.mutable_reserve() = reserve_;
  return update;
}

void Attendance::Report() {
  if (!dialer_.is_writable()) return;
  LookAtNode();
  v1::Update update;
  v1::AgentStatus& status = *update.mutable_status();
  status = options_.status({.history_from = reported_round_});
  const std::pair run(status.revision(), status.epoch());
  if (std::exchange(reported_run_, run) != run)
    status = options_.status({.history_from = 0});
  *update.mutable_reserve() = reserve_;
  if (!AreSameAction(options_.player.action(), action_)) Register(update);
  reported_round_ = status.round();
  has_news_ = false;
  next_report_ = Clock::now() + kReportEvery;
  if (std::string essence = WithoutClocks(update); essence != reported_) {
    reported_ = std::move(essence);
    dialer_.Write(update);
  }
}

}  // namespace nashd
