#ifndef AGENT_DAEMON_OWNERSHIP_H_
#define AGENT_DAEMON_OWNERSHIP_H_

#include <optional>

#include "agent/base/status.h"
#include "nashd/local/journal.pb.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

// What marks stored state as this daemon's, apart from the assignment.
// `has_game` tells whether the setup has a game to play.
absl::StatusOr<local::Owner> OwnerOf(const local::Setup& setup, bool has_game);

// Says in what the stored state belongs to another player or game.
absl::Status CheckOwner(const local::Owner& stored, const local::Owner& own);

// The player's file as it last was in order, if the folder has that.
std::optional<local::Setup> LastGoodSetup(const std::string& state_dir,
                                          const std::string& player);

inline constexpr char kAgentJournal[] = "agent.journal";

}  // namespace nashd

#endif  // AGENT_DAEMON_OWNERSHIP_H_
