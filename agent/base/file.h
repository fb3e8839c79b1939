#ifndef AGENT_BASE_FILE_H_
#define AGENT_BASE_FILE_H_

#include <sys/types.h>

#include <string>
#include <utility>

#include "agent/base/status.h"

namespace nashd {

// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor();

  int get() const { return fd_; }
  bool is_open() const { return fd_ >= 0; }

 private:
  int fd_;
};

// "what: " and the text of errno.
absl::Status SystemFailure(absl::string_view what);

// Refuses a file longer than `max_bytes`, without reading on.
absl::StatusOr<std::string> ReadFile(const std::string& path, size_t max_bytes);

// Changes when the file is written or replaced; "" if it is not there.
std::string StampOf(const std::string& path);

absl::Status WriteAll(int fd, absl::string_view bytes);

// Creates or overwrites `path`. A new file gets `mode`.
absl::Status WriteFile(const std::string& path, absl::string_view bytes,
                       mode_t mode = 0644);

// Creates `path` and its parents if need be. A new folder gets `mode`.
absl::Status MakeFolder(const std::string& path, mode_t mode = 0755);

// With all that is in it, as far as that can be done.
void RemoveFolder(const std::string& path);

// A new folder that only its owner may enter, and that goes with this object.
class TemporaryFolder {
 public:
  // By default within the system's.
  static absl::StatusOr<TemporaryFolder> Make(const std::string& parent = "");
  TemporaryFolder(TemporaryFolder&& other) noexcept
      : path_(std::exchange(other.path_, "")) {}
  ~TemporaryFolder() {
    if (!path_.empty()) RemoveFolder(path_);
  }

  // Absolute.
  const std::string& path() const { return path_; }

 private:
  explicit TemporaryFolder(std::string path) : path_(std::move(path)) {}

  std::string path_;
};

// The path of a program that is installed beside the running one.
std::string ProgramBeside(const std::string& name);

}  // namespace nashd

#endif  // AGENT_BASE_FILE_H_
