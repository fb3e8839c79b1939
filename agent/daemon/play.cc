#include "agent/daemon/play.h"

#include "absl/strings/str_join.h"

namespace nashd {
namespace {

// A player with a formula and nobody to wait for must still answer calls.
constexpr Seconds kLongestTurn{0.01};
// How long an orderly stop waits for a neighbour that is not connected.
constexpr Seconds kCutOffPatience{1};
// Shorter waits are the ordinary rhythm of a run.
constexpr Seconds kStall{1};
// The others begin a recheck themselves if the chair is this late with it.
constexpr Seconds kChairPatience{2};
// Syncing is slow, so only a costly reading is synced before it is acted on.
constexpr std::chrono::seconds kSyncEvery(1);

constexpr const char* kRecheckIsDue = "a recheck was due";

}  // namespace

Play::Play(Loop& loop, Node& node, FrontDesk& desk, Options options)
    : loop_(loop),
      node_(node),
      desk_(desk),
      options_(std::move(options)),
      measurer_(loop, node, desk, options_.security, [this] { Pump(); }),
      courier_(loop, node,
               {options_.has_coordinator, [this] { return Commit(true); },
                [this] { Pump(); }}),
      next_turn_(loop, [this] { Pump(); }),
      time_limit_(loop, [this] { node_.RequestStop(v1::STOP_CAUSE_TIME); }),
      overtime_(loop, [this] { RunOutOfTime(); }),
      cut_off_(loop, [this] { StopIfCutOff(); }),
      recheck_(loop, [this] { Recheck(kRecheckIsDue); }),
      run_(player().assignment().revision(), node.epoch()) {
  OpenLinks();
  next_turn_.Set(Seconds(0));
}

absl::Status Play::Assign(const v1::Assignment& assignment) {
  absl::Status assigned;
  desk_.Compute([&] { assigned = node_.Assign(assignment); });
  RETURN_IF_ERROR(assigned);
  if (links_) earlier_reconnects_ += links_->reconnects();
  is_stop_wanted_ = false;
  OpenLinks();
  Pump();
  return absl::OkStatus();
}

void Play::OpenLinks() {
  links_.reset();
  if (player().plays())
    links_ = std::make_unique<Links>(loop_, node_, desk_, options_.security,
                                     [this] { Pump(); });
}

void Play::NoteStored(const v1::Run& run) {
  node_.NoteStored(run);
  Pump();
}

void Play::Recheck(const std::string& cause) {
  is_stop_wanted_ = false;
  player().plays() ? StartOver(cause) : desk_.Compute([this] { ReadFile(); });
  Pump();
}

void Play::StartOver(const std::string& cause) {
  desk_.Compute([&] { node_.StartOver(cause); });
}

void Play::RunOutOfTime() {
  measurer_.Abandon();
  desk_.Compute([this] { node_.RunOutOfTime(0); });
  Pump();
}

void Play::ReadFile() {
  local::Reading reading = options_.read_file();
  if (reading.has_entry() && player().lineup() &&
      player().entry().has_played()) {
    // Its constraints suit its own action, which is not in that game yet.
    local::Cost cost = reading.entry().cost();
    cost.clear_constraints();
    const Lineup& last = *player().lineup();
    if (const absl::Status suits =
            Meter::Check(*last.whole, last.places[player().self()], cost);
        !suits.ok()) {
      reading.clear_entry();
      reading.set_problem(Printable(suits.message(), 2000));
    }
  }
  node_.Read(reading, WallMilliseconds());
}

bool Play::AwaitsRecheck() const {
  const Progress& progress = node_.progress();
  return player().outline().recheck_seconds && progress.has_ended() &&
         progress.cause != Cause::kOperator;
}

void Play::ScheduleRecheck() {
  // A handover takes about as many hops as a run's last round, and must not be
  // cut short for ever.
  const Seconds run = Clock::now() - run_began_;
  const bool is_chair = player().self() == 0;
  recheck_.Cancel();
  recheck_.Set(Seconds(*player().outline().recheck_seconds) +
               (awaited_handover_ ? std::min(run, Seconds(60)) : Seconds(0)) +
               (is_chair ? Seconds(0) : kChairPatience));
}

void Play::Stop(bool now) {
  PassOnStop(now);
  Pump();
}

void Play::PassOnStop(bool now) {
  // Only a run can carry the news that there are to be no more.
  if (AwaitsRecheck()) StartOver("the rechecks were stopped");
  is_stop_wanted_ = !node_.progress().has_ended();
  if (!is_stop_wanted_) return;
  if (now || node_.progress().stage == Stage::kWaiting) {
    node_.StopNow();
    has_dropped_run_ = true;
  } else {
    node_.RequestStop(v1::STOP_CAUSE_OPERATOR);
    cut_off_.Set(kCutOffPatience);
  }
}

void Play::StopIfCutOff() {
  Stop(std::ranges::any_of(node_.WaitingFor(), [this](int from) {
    return !links_->HearsFrom(from);
  }));
}

void Play::Pump() {
  const Clock::time_point began = Clock::now();
  for (bool is_first = true;; is_first = false) {
    // The chair may have converged just before it heard of that, and gone on.
    if (run_.second != node_.epoch() &&
        std::exchange(has_dropped_run_, false) &&
        node_.cause() == kRecheckIsDue)
      is_stop_wanted_ = true;
    // A run may converge, or start over, before a stop has taken effect.
    if (is_stop_wanted_ &&
        (node_.progress().has_ended() || run_.second != node_.epoch()))
      PassOnStop(false);
    NoteRun();
    if (player().needs_reading() && !node_.progress().has_ended()) {
      desk_.Compute([this] { ReadFile(); });
      NoteRun();
    }
    if (!player().request()) measurer_.Abandon();
    for (const std::string& line : node_.TakeTrace()) Log(Level::kDebug, line);
    NoteStage();
    if (!Commit(false)) return;
    if (links_) links_->Flush(Stall());
    if (measurer_.is_measuring() || !player().request()) break;
    if (!is_first && Clock::now() - began > kLongestTurn) {
      next_turn_.Set(Seconds(0));
      break;
    }
    if (!measurer_.Start()) break;
  }
  if (player().needs_reading() && !node_.progress().has_ended())
    next_turn_.Set(Seconds(0));
  measurer_.NoteProgress();
  NoteProblems();
  courier_.DeliverIfDue();
  options_.on_change();
}

bool Play::Commit(bool must_sync) {
  if (is_broken_) return false;
  const bool syncs = measurer_.TakeCostlyNews() || must_sync ||
                     node_.progress().has_ended() || Clock::now() >= next_sync_;
  if (syncs) next_sync_ = Clock::now() + kSyncEvery;
  absl::Status committed;
  const auto commit = [&] { committed = node_.Commit(syncs); };
  syncs || node_.NeedsCheckpoint() ? desk_.Compute(commit) : commit();
  is_broken_ = !committed.ok();
  if (is_broken_) options_.on_broken(committed);
  return !is_broken_;
}

std::set<int> Play::Stall() {
  if (node_.progress().has_ended()) return {};
  const Seconds blocked = measurer_.blocked();
  const Seconds slow_backend(player().outline().recheck_seconds.value_or(0));
  if (!player().problem().empty() ||
      (measurer_.is_measuring() && blocked > std::max(kStall, slow_backend)))
    return {player().self()};
  return blocked > kStall ? links_->RootsOfStall(node_.WaitingFor())
                          : std::set<int>();
}

void Play::NoteRun() {
  const std::pair run(player().assignment().revision(), node_.epoch());
  if (std::exchange(run_, run) == run) return;
  if (!node_.cause().empty())
    Log(Level::kInfo, "a run begins: ", node_.cause());
  run_began_ = Clock::now();
  stage_ = Stage::kWaiting;
  awaited_handover_ = false;
  measurer_.NoteNewRun();
  courier_.NoteNewRun();
  time_limit_.Cancel();
  overtime_.Cancel();
  cut_off_.Cancel();
  recheck_.Cancel();
}

void Play::NoteStage() {
  const Progress& progress = node_.progress();
  const bool is_handed_over =
      std::exchange(awaited_handover_, player().awaits_handover()) &&
      !awaited_handover_;
  if (is_handed_over && AwaitsRecheck()) ScheduleRecheck();
  if (std::exchange(stage_, progress.stage) == progress.stage) return;
  if (!progress.has_ended()) {
    Log(node_.epoch() == 0 ? Level::kInfo : Level::kDebug,
        "all players are here; running");
    if (const auto limit = player().outline().stop.max_seconds) {
      time_limit_.Set(Seconds(*limit));
      overtime_.Set(Seconds(*limit * (1 + Seeker::kOvertime)));
    }
    return;
  }
  time_limit_.Cancel();
  overtime_.Cancel();
  cut_off_.Cancel();
  if (AwaitsRecheck()) ScheduleRecheck();
  const bool has_converged = stage_ == Stage::kConverged;
  const bool is_repeat =
      std::exchange(trouble_, has_converged ? "" : progress.reason) ==
      progress.reason;
  Log(is_repeat       ? Level::kDebug
      : has_converged ? Level::kInfo
                      : Level::kWarning,
      has_converged ? "converged" : "ended", " in round ", progress.round,
      " at ", absl::StrJoin(progress.action, " "), ": ", progress.reason);
}

void Play::NoteProblems() {
  if (const std::string now = player().EntryProblem();
      now != std::exchange(entry_problem_, now)) {
    Log(now.empty() ? Level::kInfo : Level::kWarning,
        now.empty() ? "its file is in order again" : now);
  }
  const std::string& problem = player().problem();
  if (node_.progress().stage != Stage::kWaiting) problem_.clear();
  if (problem.empty()) return;
  if (std::exchange(problem_, problem) != problem)
    Log(Level::kWarning, "the run cannot begin: ", problem);
  if (const auto seconds = player().outline().recheck_seconds)
    recheck_.Set(Seconds(*seconds) + kChairPatience);
}

v1::AgentStatus Play::Status(const StatusDetail& detail) {
  v1::AgentStatus status = node_.Status(detail, WallMilliseconds());
  measurer_.Describe(status);
  if (status.failure().empty()) status.set_failure(courier_.failure());
  status.set_announcing(courier_.is_busy());
  status.mutable_counters()->set_reconnects(
      earlier_reconnects_ + (links_ ? links_->reconnects() : 0));
  if (!links_) return status;
  links_->Describe(status);
  for (const int root : Stall())
    status.add_held_up_by(player().outline().players[root].name);
  status.set_overdue(player().outline().recheck_seconds &&
                     status.has_result_age_seconds() &&
                     !status.held_up_by().empty());
  if (status.overdue()) {
    status.set_reason(absl::StrCat(
        "a recheck is overdue, waiting for ",
        ShortList({status.held_up_by().begin(), status.held_up_by().end()}),
        status.reason().empty() ? "" : ": ", status.reason()));
  }
  return status;
}

}  // namespace nashd
