#ifndef AGENT_COST_METER_H_
#define AGENT_COST_METER_H_

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "agent/cost/backends.h"

namespace nashd {

// One player's backend, with the timeout, checks, retries and failure messages
// that all backends share. In a crowd, requests are in the member's view.
class Meter {
 public:
  struct Reading {
    // Finite, or kUndefined. An error shows the request, the reply and the end
    // of stderr.
    absl::StatusOr<std::vector<double>> costs;
    // The profiles sent, in all attempts.
    int64_t measurements = 0;
    int failed_attempts = 0;
  };

  // Fails with BadInput, naming file and line, if the cost or the constraints
  // do not suit the game.
  static absl::Status Check(const Game& game, int self,
                            const local::Cost& cost);
  // Fails likewise for the cost, and starts nothing yet. `cancellation` must
  // outlive the meter. `remote` makes the backends that are servers.
  static absl::StatusOr<std::unique_ptr<Meter>> Create(
      std::shared_ptr<const Game> game, int self, local::Cost cost,
      const Cancellation& cancellation, const BackendFactory& remote);

  Reading Measure(const Request& request);
  // From then on every request fails, also one that is in flight.
  void set_cutoff(absl::Time cutoff) { cutoff_ = cutoff; }
  // Shows the last point that was undefined, and the reply to it. For any
  // thread.
  std::string DescribeUndefined() const;
  // The failure of a player that has found no defined point.
  std::string DescribeNoCost() const {
    return "the cost is undefined at every action that was tried, such as" +
           DescribeUndefined();
  }
  // What the backend sees: the game, and the player in it.
  const BackendContext& context() const { return context_; }
  // Whether Measure only computes, and so never blocks.
  bool is_instant() const;

 private:
  Meter(std::shared_ptr<const Game> game, int self, local::Cost cost,
        const Cancellation& cancellation);

  absl::StatusOr<std::vector<double>> Attempt(const Request& request);
  // Turns the backend's figures into costs.
  absl::Status Interpret(const Request& request, std::vector<double>& figures);
  void NoteUndefined(const Request& request, size_t index, std::string reply);
  // Retries draw on `spare`, the part of the budget that nothing else needs.
  Reading Persist(const Request& request, std::atomic<int64_t>& spare);
  Reading MeasureInParts(const Request& request, size_t part_size,
                         std::atomic<int64_t>& spare);
  size_t MostProfilesAtOnce() const;

  std::shared_ptr<const Game> game_;
  std::optional<Game> view_;
  local::Cost cost_;
  BackendContext context_;
  std::unique_ptr<CostBackend> backend_;
  absl::Time cutoff_ = absl::InfiniteFuture();

  struct UndefinedPoint {
    std::optional<int64_t> round;
    Profile profile;
    Action action;
    std::shared_ptr<const Parts> parts;
    std::string reply;
  };
  mutable std::mutex mutex_;
  std::optional<UndefinedPoint> last_undefined_;
};

}  // namespace nashd

#endif  // AGENT_COST_METER_H_
