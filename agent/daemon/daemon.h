#ifndef AGENT_DAEMON_DAEMON_H_
#define AGENT_DAEMON_DAEMON_H_

#include <functional>
#include <optional>
#include <string>

#include "agent/daemon/own_file.h"
#include "agent/net/security.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

struct DaemonOptions {
  local::Setup setup;
  Exposure exposure;
  // Empty for none.
  std::string coordinator, state_dir;
  // Where the setup comes from, if from a file; and why not, if that is broken
  // and the setup is the stored one.
  std::optional<OwnFile> file;
  std::string file_problem;
  std::function<void()> on_listening = [] {};
};

// Plays and serves until SIGTERM or SIGINT. Those and SIGHUP, which asks for a
// recheck, must have been blocked.
absl::Status RunDaemon(const DaemonOptions& options);

}  // namespace nashd

#endif  // AGENT_DAEMON_DAEMON_H_
