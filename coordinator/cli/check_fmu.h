#ifndef COORDINATOR_CLI_CHECK_FMU_H_
#define COORDINATOR_CLI_CHECK_FMU_H_

#include <functional>
#include <ostream>

#include "agent/base/status.h"
#include "nashd/local/setup.pb.h"

// What `nashctl check` says of a player's FMU.
namespace nashd {

// Lists the model's inputs, outputs and parameters, if it can be read.
void PrintModel(const local::Cost& cost, std::ostream& out);

// The cost at one fixed point, measured afresh under these settings.
using Probe = std::function<absl::StatusOr<double>(const local::Cost&)>;

// Says whether `first` comes out again, also with half the step.
void PrintTrials(const local::Cost& cost, double first, const Probe& probe,
                 std::ostream& out);

}  // namespace nashd

#endif  // COORDINATOR_CLI_CHECK_FMU_H_
