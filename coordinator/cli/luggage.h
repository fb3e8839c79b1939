#ifndef COORDINATOR_CLI_LUGGAGE_H_
#define COORDINATOR_CLI_LUGGAGE_H_

#include <filesystem>
#include <set>
#include <string>

#include "agent/base/status.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

// Fills the folder that a player's container gets with the player's game file
// and all that it names, rewritten to suit. The container's user can read it
// all, whatever the umask. Adds the Debian packages that its programs need.
absl::Status PackLuggage(local::Setup setup,
                         const std::filesystem::path& folder,
                         std::set<std::string>& packages);

}  // namespace nashd

#endif  // COORDINATOR_CLI_LUGGAGE_H_
