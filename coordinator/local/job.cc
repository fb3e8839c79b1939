#include "coordinator/local/job.h"

#include "agent/cost/meter.h"

namespace nashd {

absl::StatusOr<Job> Job::From(GameFile file) {
  ASSIGN_OR_RETURN(auto game, file.Build());

  for (int i = 0; i < game->size(); ++i) {
    ASSIGN_OR_RETURN(const local::Cost cost, file.CostOf(i));
    RETURN_IF_ERROR(Meter::Check(*game, i, cost));
  }
  return Job{std::move(file), std::move(game)};
}

}  // namespace nashd
