#include <deque>

#include "absl/time/clock.h"
#include "agent/base/text.h"
#include "agent/cost/constraints.h"
#include "agent/cost/meter.h"
#include "agent/methods/methods.h"
#include "agent/remote/remote_backends.h"
#include "agent/seek/describe.h"
#include "coordinator/local/job.h"
#include "coordinator/result/summary.h"

namespace nashd {
namespace {

class Simulator {
 public:
  Simulator(const Job& job, const Cancellation& interruption)
      : job_(job), interruption_(interruption) {}

  absl::StatusOr<v1::GameStatus> Run() {
    const Game& game = *job_.game;
    for (int i = 0; i < game.size(); ++i) {
      ASSIGN_OR_RETURN(auto meter,
                       Meter::Create(job_.game, i, job_.file.costs[i],
                                     interruption_, RemoteBackends({})));
      ASSIGN_OR_RETURN(const Seat seat,
                       BuildSeat(job_.game, i, job_.file.costs[i]));
      desks_.emplace_back(seat).meter = std::move(meter);
      Wake(i);
    }
    const absl::Time deadline =
        game.stop.max_seconds
            ? absl::Now() + absl::Seconds(*game.stop.max_seconds)
            : absl::InfiniteFuture();
    while (!ready_.empty()) {
      const int player = ready_.front();
      ready_.pop_front();
      Desk& desk = desks_[player];
      desk.is_ready = false;
      if (game.stop.max_seconds && absl::Now() >= deadline) {
        desk.seeker.RequestStop(v1::STOP_CAUSE_TIME);
      }
      Step(desk);
      if (desk.seeker.request()) Wake(player);
      if (player == 0) {
        job_.on_progress(desk.seeker.progress().round,
                         desk.seeker.progress().measurements);
      }
    }
    return Result();
  }

 private:
  struct Desk {
    explicit Desk(const Seat& seat)
        : seeker(MakeMethod(seat), {seat.player().start}) {}

    Seeker seeker;
    std::unique_ptr<Meter> meter;
    std::string failure;
    absl::Duration backend_time;
    uint32_t requests = 0;
    bool is_ready = false;
  };

  void Wake(int player) {
    if (!std::exchange(desks_[player].is_ready, true)) ready_.push_back(player);
  }

  void Step(Desk& desk) {
    Seeker& seeker = desk.seeker;
    // After a failure, nobody measures while the news spreads.
    if (seeker.request() && !has_failed_ && !interruption_.cancelled()) {
      const absl::Time began = absl::Now();
      const Meter::Reading reading = desk.meter->Measure(*seeker.request());
      desk.backend_time += absl::Now() - began;
      ++desk.requests;
      if (reading.costs.ok()) {
        seeker.TakeCosts(*reading.costs, reading.measurements);
        if (seeker.progress().has_no_cost) {
          desk.failure = Printable(desk.meter->DescribeNoCost(), 10'000);
          has_failed_ = true;
        }
      } else if (!interruption_.cancelled()) {
        desk.failure = Printable(reading.costs.status().message(), 10'000);
        has_failed_ = true;
        seeker.TakeFailure(reading.measurements);
      }
    }
    if (interruption_.cancelled()) seeker.StopNow();
    for (Seeker::Outgoing& outgoing : seeker.TakeOutgoing()) {
      desks_[outgoing.to].seeker.Deliver(seeker.self(),
                                         std::move(outgoing.message));
      Wake(outgoing.to);
    }
  }

  v1::GameStatus Result() const {
    std::vector<v1::AgentStatus> players;
    for (const Desk& desk : desks_) {
      players.push_back(Describe(
          desk.seeker, {.history_from = job_.wants_history ? std::optional(0)
                                                           : std::nullopt}));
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
  std::deque<int> ready_;
  bool has_failed_ = false;
};

}  // namespace

absl::StatusOr<v1::GameStatus> Simulate(const Job& job,
                                        const Cancellation& interruption) {
  return Simulator(job, interruption).Run();
}

}  // namespace nashd
