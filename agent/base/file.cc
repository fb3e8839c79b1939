#include "agent/base/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <filesystem>
#include <system_error>

namespace nashd {

Descriptor::~Descriptor() {
  if (is_open()) close(fd_);
}

absl::Status SystemFailure(absl::string_view what) {
  return Failure(what, ": ", std::generic_category().message(errno));
}

absl::StatusOr<std::string> ReadFile(const std::string& path,
                                     size_t max_bytes) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open()) return SystemFailure("cannot read " + path);
  std::string bytes;
  std::array<char, 1 << 16> block;
  while (bytes.size() <= max_bytes) {
    const ssize_t count = read(file.get(), block.data(), block.size());
    if (count == 0) return bytes;
    if (count > 0) bytes.append(block.data(), count);
    if (count < 0 && errno != EINTR) {
      return SystemFailure("cannot read " + path);
    }
  }
  return Failure(path, " is larger than the limit of ", max_bytes >> 20,
                 " MiB");
}

std::string StampOf(const std::string& path) {
  struct stat file {};
  if (stat(path.c_str(), &file) != 0) return "";
  return absl::StrCat(file.st_ino, " ", file.st_size, " ", file.st_ctim.tv_sec,
                      " ", file.st_ctim.tv_nsec);
}

absl::Status WriteAll(int fd, absl::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(fd, bytes.data(), bytes.size());
    if (count > 0) bytes.remove_prefix(count);
    if (count < 0 && errno != EINTR) return SystemFailure("cannot write");
  }
  return absl::OkStatus();
}

absl::Status WriteFile(const std::string& path, absl::string_view bytes,
                       mode_t mode) {
  const Descriptor file(
      open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, mode));
  if (!file.is_open()) return SystemFailure("cannot write " + path);
  return Within(path, WriteAll(file.get(), bytes));
}

absl::Status MakeFolder(const std::string& path, mode_t mode) {
  for (size_t end = path.find('/', 1); end < path.size() - 1;
       end = path.find('/', end + 1)) {
    mkdir(path.substr(0, end).c_str(), 0755);  // A failure shows below.
  }
  if (mkdir(path.c_str(), mode) != 0 && errno != EEXIST) {
    return SystemFailure("cannot create " + path);
  }
  return absl::OkStatus();
}

void RemoveFolder(const std::string& path) {
  // It fails if another process removes or adds something meanwhile.
  std::error_code error;
  for (int attempt = 0; attempt == 0 || (error && attempt < 10); ++attempt)
    std::filesystem::remove_all(path, error);
}

absl::StatusOr<TemporaryFolder> TemporaryFolder::Make(
    const std::string& parent) {
  std::error_code ignored;
  const std::string within =
      parent.empty() ? std::filesystem::temp_directory_path(ignored).string()
                     : parent;
  std::string path =
      std::filesystem::absolute(
          (within.empty() ? "/tmp" : within) + "/nashd-XXXXXX", ignored)
          .lexically_normal();
  if (mkdtemp(path.data()) == nullptr)
    return SystemFailure("cannot create " + path);
  return TemporaryFolder(path);
}

std::string ProgramBeside(const std::string& name) {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored)
      .replace_filename(name);
}

}  // namespace nashd
