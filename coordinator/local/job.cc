#include "coordinator/local/job.h"

#include "agent/cost/meter.h"

namespace nashd {

absl::StatusOr<Job> Job::From(GameFile file) {
  ASSIGN_OR_RETURN(auto game, file.Build());
  const Cancellation never;
  for (int i = 0; i < game->size(); ++i) {
    ASSIGN_OR_RETURN(local::Cost cost, file.CostOf(i));
    RETURN_IF_ERROR(Meter::Create(game, i, std::move(cost), never).status());
  }
  return Job{std::move(file), std::move(game)};
}

}  // namespace nashd
