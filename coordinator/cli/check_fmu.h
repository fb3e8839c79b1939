#ifndef COORDINATOR_CLI_CHECK_FMU_H_
#define COORDINATOR_CLI_CHECK_FMU_H_

#include <ostream>

#include "agent/cost/backends.h"

// What `nashctl check` says of a player's FMU.
namespace nashd {

// Lists the model's inputs, outputs and parameters, if it can be read.
void PrintModel(const local::Cost& cost, std::ostream& out);

// Says whether the request's cost and outputs come out the same twice, and with
// half the step. The outputs matter since a cost may ignore them at one point.
void PrintTrials(const BackendContext& context, const Request& request,
                 std::ostream& out);

}  // namespace nashd

#endif  // COORDINATOR_CLI_CHECK_FMU_H_
