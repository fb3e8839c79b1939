#ifndef COORDINATOR_SERVICE_COORDINATOR_H_
#define COORDINATOR_SERVICE_COORDINATOR_H_

#include <string>

#include "absl/status/status.h"

namespace nashd {

struct CoordinatorOptions {
  std::string listen;
  // Empty for none.
  std::string http;
};

// Serves until SIGTERM or SIGINT, which must have been blocked.
absl::Status RunCoordinator(const CoordinatorOptions& options);

}  // namespace nashd

#endif  // COORDINATOR_SERVICE_COORDINATOR_H_
