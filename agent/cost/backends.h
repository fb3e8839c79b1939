#ifndef AGENT_COST_BACKENDS_H_
#define AGENT_COST_BACKENDS_H_

#include <memory>

#include "agent/base/cancellation.h"
#include "agent/cost/cost_backend.h"
#include "agent/game/game.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

// What a backend is made from. All that it refers to outlives the backend.
struct BackendContext {
  const Game& game;
  int self;
  const local::Cost& cost;
  const Cancellation& cancellation;
};

// Fails with BadInput if a formula is wrong.
absl::StatusOr<std::unique_ptr<CostBackend>> MakeExpressionBackend(
    const BackendContext& context);

// Starts its program when first asked, and again after a failure.
std::unique_ptr<CostBackend> MakeProcessBackend(const BackendContext& context);

// Takes requests of one action only, from any number of threads at once.
std::unique_ptr<CostBackend> MakeCommandBackend(const BackendContext& context);

// Likewise. Fails with BadInput if the model or a formula does not suit.
absl::StatusOr<std::unique_ptr<CostBackend>> MakeFmuBackend(
    const BackendContext& context);
std::string FmuPath(const local::Cost& cost);

// One simulation, by a backend of its own: the backend's figure, and each
// output's steps in turn.
struct FmuTrial {
  double figure = 0;
  std::vector<double> outputs;
};
absl::StatusOr<FmuTrial> TryFmu(const BackendContext& context,
                                const Request& request);

// For a request that begins now.
absl::Time DeadlineOf(const local::Cost& cost);

using BackendFactory =
    std::function<std::unique_ptr<CostBackend>(const BackendContext&)>;

}  // namespace nashd

#endif  // AGENT_COST_BACKENDS_H_
