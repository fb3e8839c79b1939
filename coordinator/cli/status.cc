#include <unistd.h>

#include <iostream>

#include "coordinator/cli/commands.h"
#include "coordinator/client/client.h"
#include "coordinator/result/format.h"

namespace nashd {
namespace {

absl::StatusOr<std::string> Look(Client& client, bool json) {
  const absl::StatusOr<v1::GameStatus> game = client.GameStatus();
  if (game.ok()) return json ? ResultJson(*game) : GameTable(*game);
  if (!absl::IsUnimplemented(game.status())) return game.status();
  ASSIGN_OR_RETURN(const v1::AgentStatus agent, client.AgentStatus());
  return json ? MessageJson(agent) : AgentTable(agent);
}

// Outlasts a daemon's restart. A terminal is redrawn; a pipe gets each change.
void Watch(Client& client, bool json, const Cancellation& interruption) {
  const bool redraws = !json && isatty(STDOUT_FILENO) == 1;
  std::string shown;
  do {
    const absl::StatusOr<std::string> text = Look(client, json);
    const std::string now = text.ok() ? *text : MessageOf(text.status()) + "\n";
    if (now == std::exchange(shown, now)) continue;
    (text.ok() || redraws ? std::cout : std::cerr)
        << (redraws ? "\033[H\033[J" : "") << now
        << (json || redraws ? "" : "\n") << std::flush;
  } while (std::cout && !interruption.WaitFor(absl::Milliseconds(250)));
}

}  // namespace

Outcome StatusCommand(const Arguments& arguments,
                      const Cancellation& interruption) {
  ASSIGN_OR_RETURN(Client client,
                   Client::AsOperator(arguments.address, kDaemonIdentity,
                                      arguments.tls_dir));
  if (arguments.watch) {
    Watch(client, arguments.json, interruption);
  } else {
    ASSIGN_OR_RETURN(const std::string text, Look(client, arguments.json));
    std::cout << text;
  }
  return kDone;
}

}  // namespace nashd
