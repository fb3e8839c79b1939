#ifndef COORDINATOR_CLI_COMMANDS_H_
#define COORDINATOR_CLI_COMMANDS_H_

#include <string>

#include "agent/base/cancellation.h"
#include "agent/program/command_line.h"

namespace nashd {

// The flags of all of nashctl's commands, as typed.
struct Arguments {
  std::string game, address, player;
  std::string method, seed, trace, csv, report, out, tls_dir;
  std::string log_level = "off";
  bool json = false, progress = false, watch = false, now = false;
};

// Results go to standard output. `interruption` is thrown by Ctrl-C.
using Outcome = absl::StatusOr<ExitCode>;
Outcome RunCommand(const Arguments& arguments,
                   const Cancellation& interruption);
Outcome SimulateCommand(const Arguments& arguments,
                        const Cancellation& interruption);
Outcome CheckCommand(const Arguments& arguments,
                     const Cancellation& interruption);
Outcome StatusCommand(const Arguments& arguments,
                      const Cancellation& interruption);
Outcome StopCommand(const Arguments& arguments,
                    const Cancellation& interruption);
Outcome RecheckCommand(const Arguments& arguments,
                       const Cancellation& interruption);
Outcome ApplyCommand(const Arguments& arguments,
                     const Cancellation& interruption);
Outcome CertsCommand(const Arguments& arguments,
                     const Cancellation& interruption);
Outcome ComposeCommand(const Arguments& arguments,
                       const Cancellation& interruption);

}  // namespace nashd

#endif  // COORDINATOR_CLI_COMMANDS_H_
