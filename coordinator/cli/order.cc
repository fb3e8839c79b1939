#include <iostream>

#include "coordinator/cli/commands.h"
#include "coordinator/client/client.h"

namespace nashd {
namespace {

template <typename Call>
Outcome Order(const Arguments& arguments, const char* what, Call call) {
  ASSIGN_OR_RETURN(Client client,
                   Client::AsOperator(arguments.address, kDaemonIdentity,
                                      arguments.tls_dir));
  const absl::StatusOr<v1::AgentStatus> status = call(client);
  if (absl::IsUnimplemented(status.status()))
    return BadInput(arguments.address,
                    " is not an agent; give the address of any player");
  RETURN_IF_ERROR(status.status());
  std::cout << "'" << status->player() << "' has asked all players to " << what
            << "\n";
  if (!status->entry_problem().empty())
    std::cerr << "nashctl: '" << status->player()
              << "': " << status->entry_problem() << "\n";
  return kDone;
}

}  // namespace

Outcome StopCommand(const Arguments& arguments,
                    const Cancellation& /*interruption*/) {
  return Order(arguments, "stop",
               [&](Client& client) { return client.Stop(arguments.now); });
}

Outcome RecheckCommand(const Arguments& arguments,
                       const Cancellation& /*interruption*/) {
  return Order(arguments, "recheck",
               [](Client& client) { return client.Recheck(); });
}

}  // namespace nashd
