#ifndef AGENT_DAEMON_OWNERSHIP_H_
#define AGENT_DAEMON_OWNERSHIP_H_

#include "agent/base/status.h"
#include "nashd/local/journal.pb.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

// What marks stored state as this daemon's, apart from the assignment.
// `is_whole_game` tells whether the setup has more than the player's own entry.
absl::StatusOr<local::Owner> OwnerOf(const local::Setup& setup,
                                     bool is_whole_game);

// Says in what the stored state belongs to another player, game or cost. After
// a run that failed, the cost may have been mended.
absl::Status CheckOwner(const std::vector<local::Record>& stored,
                        const local::Owner& own);

}  // namespace nashd

#endif  // AGENT_DAEMON_OWNERSHIP_H_
