#include <sched.h>

#include <atomic>
#include <deque>
#include <thread>

#include "absl/time/clock.h"
#include "agent/base/text.h"
#include "agent/cost/build_seat.h"
#include "agent/cost/meter.h"
#include "agent/methods/methods.h"
#include "agent/program/log.h"
#include "agent/remote/remote_backends.h"
#include "agent/seek/describe.h"
#include "coordinator/local/job.h"
#include "coordinator/result/summary.h"

namespace nashd {
namespace {

// Less work than this is not worth starting threads for.
constexpr absl::Duration kWorthThreads = absl::Microseconds(300);
// A player with nobody to wait for must still show its progress.
constexpr int kRequestsPerWave = 1000;

int UsableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof(cores), &cores) == 0 ? CPU_COUNT(&cores)
                                                          : 1;
}

// Calls `work` for each index below `count`, on all cores once that proves
// slow.
void ForEach(size_t count, const std::function<void(size_t)>& work) {
  std::atomic<size_t> next = 0;
  const auto drain = [&] {
    for (size_t k = next++; k < count; k = next++) work(k);
  };
  const absl::Time began = absl::Now();
  while (next < count && absl::Now() - began < kWorthThreads) work(next++);
  if (next + 1 >= count) return drain();
  std::vector<std::jthread> helpers(
      std::min<size_t>(UsableCores(), count - next) - 1);
  for (std::jthread& helper : helpers) helper = std::jthread(drain);
  drain();
}

// Plays in waves. Within one, no player sees what another does, so their order
// and the number of threads change no bit.
class Simulator {
 public:
  Simulator(const Job& job, const Cancellation& interruption)
      : job_(job), interruption_(interruption) {}

  absl::StatusOr<v1::GameStatus> Run() {
    const Game& game = *job_.game;
    const int64_t as_of = absl::ToUnixMillis(absl::Now());
    std::vector<absl::StatusOr<Seat>> seats(game.size());
    ForEach(seats.size(), [&](size_t k) {
      seats[k] = BuildSeat(job_.game, static_cast<int>(k), job_.file.costs[k]);
    });
    for (int i = 0; i < game.size(); ++i) {
      ASSIGN_OR_RETURN(auto meter,
                       Meter::Create(job_.game, i, job_.file.costs[i],
                                     interruption_, RemoteBackends({})));
      ASSIGN_OR_RETURN(const Seat seat, std::move(seats[i]));
      desks_.emplace_back(seat, std::move(meter), as_of);
      Wake(i);
    }
    if (const std::optional<double> seconds = game.stop.max_seconds) {
      deadline_ = absl::Now() + absl::Seconds(*seconds);
      cutoff_ = deadline_ + absl::Seconds(*seconds * Seeker::kOvertime);
      for (Desk& desk : desks_) desk.meter->set_cutoff(cutoff_);
    }
    while (!ready_.empty()) {
      const std::vector<int> wave = std::exchange(ready_, {});
      ForEach(wave.size(), [&](size_t k) { Compute(desks_[wave[k]]); });
      for (const int player : wave) desks_[player].is_ready = false;
      for (const int player : wave) Exchange(desks_[player]);
      for (const std::string& line : desks_[0].seeker.TakeTrace())
        Log(Level::kDebug, line);
      const Progress& first = desks_[0].seeker.progress();
      job_.on_progress(first.round, first.measurements);
    }
    if (interruption_.cancelled()) {
      for (Desk& desk : desks_) desk.seeker.StopNow();
    }
    return Result();
  }

 private:
  struct Desk {
    Desk(const Seat& seat, std::unique_ptr<Meter> own_meter, int64_t as_of)
        : seeker(MakeMethod(seat), {.action = seat.player().start,
                                    .as_of = as_of,
                                    .may_drift = !own_meter->is_instant()}),
          meter(std::move(own_meter)) {}

    Seeker seeker;
    std::unique_ptr<Meter> meter;
    // With their senders.
    std::vector<std::pair<int, MessagePtr>> mail;
    std::string failure;
    absl::Duration backend_time;
    uint32_t requests = 0;
    bool is_ready = false;
  };

  void Wake(int player) {
    if (!std::exchange(desks_[player].is_ready, true)) ready_.push_back(player);
  }

  // After a failure, nobody measures while the news spreads.
  bool CanMeasure(const Desk& desk) const {
    return desk.seeker.request() && !has_failed_ && !interruption_.cancelled();
  }

  // Returns whether it has run out of time, which withdraws its request.
  bool WatchClock(Seeker& seeker, int64_t unanswered) const {
    const absl::Time now = absl::Now();
    if (now >= deadline_) seeker.RequestStop(v1::STOP_CAUSE_TIME);
    if (now >= cutoff_) seeker.RunOutOfTime(unanswered);
    return now >= cutoff_;
  }

  // All that needs no other player and no other program.
  void Compute(Desk& desk) {
    Seeker& seeker = desk.seeker;
    // The chair decides no more, and its last directive still reaches everyone.
    // Actions of two rounds might exceed a limit.
    if (interruption_.cancelled() && seeker.self() == 0) return;
    WatchClock(seeker, 0);
    for (auto& [from, message] : std::exchange(desk.mail, {}))
      seeker.Deliver(from, std::move(message));
    for (int turn = 0; turn < kRequestsPerWave && desk.meter->is_instant() &&
                       CanMeasure(desk);
         ++turn)
      Measure(desk);
  }

  void Exchange(Desk& desk) {
    Seeker& seeker = desk.seeker;
    if (!desk.meter->is_instant() && CanMeasure(desk)) Measure(desk);
    has_failed_ = has_failed_ || !desk.failure.empty();
    if (seeker.request() && !interruption_.cancelled()) Wake(seeker.self());
    for (Seeker::Outgoing& outgoing : seeker.TakeOutgoing()) {
      desks_[outgoing.to].mail.emplace_back(seeker.self(),
                                            std::move(outgoing.message));
      Wake(outgoing.to);
    }
  }

  void Measure(Desk& desk) {
    Seeker& seeker = desk.seeker;
    if (WatchClock(seeker, 0)) return;
    const absl::Time began = absl::Now();
    const Meter::Reading reading = desk.meter->Measure(*seeker.request());
    desk.backend_time += absl::Now() - began;
    ++desk.requests;
    if (WatchClock(seeker, reading.measurements)) return;
    if (reading.costs.ok()) {
      seeker.TakeCosts(*reading.costs, reading.measurements);
      if (seeker.progress().has_no_cost)
        desk.failure = Printable(desk.meter->DescribeNoCost(), 10'000);
    } else if (!interruption_.cancelled()) {
      desk.failure = Printable(reading.costs.status().message(), 10'000);
      seeker.TakeFailure(reading.measurements);
    }
  }

  v1::GameStatus Result() const {
    std::vector<v1::AgentStatus> players;
    // The summary takes the limits from the first player that tells of them.
    bool has_limits = false;
    for (const Desk& desk : desks_) {
      players.push_back(Describe(
          desk.seeker,
          {.history_from = job_.wants_history ? std::optional(0) : std::nullopt,
           .limits = !has_limits}));
      has_limits |= !players.back().limits().empty();
      players.back().set_failure(desk.failure);
      players.back().mutable_counters()->set_backend_requests(desk.requests);
      players.back().mutable_counters()->set_backend_seconds(
          absl::ToDoubleSeconds(desk.backend_time));
    }
    return Summarize(*job_.game, std::move(players));
  }

  const Job& job_;
  const Cancellation& interruption_;
  std::deque<Desk> desks_;
  std::vector<int> ready_;
  absl::Time deadline_ = absl::InfiniteFuture(), cutoff_ = deadline_;
  bool has_failed_ = false;
};

}  // namespace

absl::StatusOr<v1::GameStatus> Simulate(const Job& job,
                                        const Cancellation& interruption) {
  return Simulator(job, interruption).Run();
}

}  // namespace nashd
