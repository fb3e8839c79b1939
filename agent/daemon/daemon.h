#ifndef AGENT_DAEMON_DAEMON_H_
#define AGENT_DAEMON_DAEMON_H_

#include <functional>
#include <string>

#include "agent/net/security.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

struct DaemonOptions {
  local::Setup setup;
  Exposure exposure;
  // Empty for none.
  std::string coordinator, state_dir;
  // Whether the setup's game is only this player's entry, to be registered.
  bool awaits_game = false;
  std::function<void()> on_listening = [] {};
};

// Plays and serves until SIGTERM or SIGINT, which must have been blocked.
absl::Status RunDaemon(const DaemonOptions& options);

}  // namespace nashd

#endif  // AGENT_DAEMON_DAEMON_H_
