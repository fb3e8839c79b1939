#ifndef AGENT_DAEMON_OWN_FILE_H_
#define AGENT_DAEMON_OWN_FILE_H_

#include <string>

#include "agent/base/status.h"
#include "nashd/local/journal.pb.h"

namespace nashd {

// A daemon's game file, as it is read at the start and again before each run.
struct OwnFile {
  // Whether such a file only registers its player, for a game to be applied.
  bool AwaitsGame(const v1::Game& spec) const;
  // All that the daemon needs to start. Errors name file and line.
  absl::StatusOr<local::Setup> Load() const;
  // Its own entry now. `spec` is the game that it started with.
  local::Reading ReadAgain(const v1::Game& spec) const;

  std::string path, player;
  // As the flags have them.
  std::string listen;
  bool has_coordinator = false;
};

const v1::Player& OwnPlayer(const local::Setup& setup);
local::Reading ReadingOf(const local::Setup& setup);

}  // namespace nashd

#endif  // AGENT_DAEMON_OWN_FILE_H_
