#ifndef COORDINATOR_SERVICE_COORDINATOR_H_
#define COORDINATOR_SERVICE_COORDINATOR_H_

#include <string>

#include "agent/net/security.h"

namespace nashd {

struct CoordinatorOptions {
  Exposure exposure;
  // Empty for none.
  std::string state_dir;
};

// Serves until SIGTERM or SIGINT, which must have been blocked.
absl::Status RunCoordinator(const CoordinatorOptions& options);

}  // namespace nashd

#endif  // COORDINATOR_SERVICE_COORDINATOR_H_
