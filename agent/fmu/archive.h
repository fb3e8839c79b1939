#ifndef AGENT_FMU_ARCHIVE_H_
#define AGENT_FMU_ARCHIVE_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "agent/base/cancellation.h"
#include "agent/base/status.h"

struct zip;

namespace nashd {

// A zip file. Errors that are its own fault are BadInput.
class Archive {
 public:
  static constexpr uint64_t kMaxBytes = uint64_t{2} << 30, kMaxFiles = 100'000;

  // Refuses one that exceeds those limits, or that names a place outside the
  // folder that it is unpacked into.
  static absl::StatusOr<Archive> Open(const std::string& path);

  // With forward slashes. Those of folders end in one.
  const std::vector<std::string>& names() const { return names_; }
  bool Has(const std::string& name) const;
  absl::StatusOr<std::string> Read(const std::string& name, size_t max_bytes);
  // Makes only plain files and folders, never links.
  absl::Status Unpack(const std::string& folder,
                      const Cancellation& cancellation);

 private:
  using Sink = std::function<absl::Status(absl::string_view)>;

  // Fails rather than yield more than the size that the archive states.
  absl::Status Copy(size_t index, const Sink& sink);

  std::shared_ptr<zip> zip_;
  std::vector<std::string> names_;
  std::vector<uint64_t> sizes_;
};

}  // namespace nashd

#endif  // AGENT_FMU_ARCHIVE_H_
