#ifndef AGENT_JOURNAL_DISK_H_
#define AGENT_JOURNAL_DISK_H_

#include <memory>
#include <string>

#include "agent/base/status.h"

namespace nashd {

// One file that outlives the process.
class Disk {
 public:
  // Creates `folder` if need be, and locks it against other daemons.
  static absl::StatusOr<std::unique_ptr<Disk>> Open(const std::string& folder,
                                                    const std::string& file);
  virtual ~Disk() = default;

  // For messages.
  virtual std::string name() const = 0;
  // Fails with NotFound if nothing was ever stored.
  virtual absl::StatusOr<std::string> Read() = 0;
  // All or nothing, and safe from a power cut when it returns.
  virtual absl::Status Replace(absl::string_view bytes) = 0;
  // Safe from a crash of the process when it returns. If it fails or is
  // interrupted, any first part of the bytes may have been stored.
  virtual absl::Status Append(absl::string_view bytes) = 0;
  // Makes all that was appended safe from a power cut.
  virtual absl::Status Sync() = 0;
};

}  // namespace nashd

#endif  // AGENT_JOURNAL_DISK_H_
