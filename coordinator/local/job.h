#ifndef COORDINATOR_LOCAL_JOB_H_
#define COORDINATOR_LOCAL_JOB_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "agent/base/cancellation.h"
#include "agent/file/game_file.h"
#include "nashd/v1/coordinator.pb.h"

namespace nashd {

// A whole game, to be solved on this machine.
struct Job {
  // Fails with BadInput unless the game is valid and every player has a cost
  // that suits it.
  static absl::StatusOr<Job> From(GameFile file);

  GameFile file;
  std::shared_ptr<const Game> game;
  bool wants_history = false;
  // Told the first player's round and measurements, at any rate.
  std::function<void(int64_t, int64_t)> on_progress = [](int64_t, int64_t) {};
};

// Both end as `stopped` on `interruption`, leave no process behind, and give
// the same result for the same costs. A failed backend is a result, not an
// error.

// Runs all players' state machines in this process, on all cores. Backends
// other than formulas are asked one at a time.
absl::StatusOr<v1::GameStatus> Simulate(const Job& job,
                                        const Cancellation& interruption);

// Runs the `nashd` beside this program once per player, on loopback ports.
absl::StatusOr<v1::GameStatus> Launch(const Job& job,
                                      const std::string& log_level,
                                      const Cancellation& interruption);

}  // namespace nashd

#endif  // COORDINATOR_LOCAL_JOB_H_
