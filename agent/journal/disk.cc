#include "agent/journal/disk.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "absl/time/clock.h"
#include "agent/base/file.h"

namespace nashd {
namespace {

constexpr size_t kMaxFileBytes = size_t{1} << 31;

class FileDisk : public Disk {
 public:
  FileDisk(Descriptor folder, std::string path)
      : folder_(std::move(folder)), path_(std::move(path)) {}

  std::string name() const override { return path_; }

  absl::StatusOr<std::string> Read() override {
    if (access(path_.c_str(), F_OK) != 0 && errno == ENOENT)
      return absl::NotFoundError(path_);
    return ReadFile(path_, kMaxFileBytes);
  }

  absl::Status Replace(absl::string_view bytes) override {
    const std::string draft = path_ + ".new";
    file_ = Descriptor(
        open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600));
    if (!file_.is_open()) return SystemFailure("cannot write " + draft);
    absl::Status status = Append(bytes);
    if (status.ok()) status = Sync();
    if (status.ok() && (rename(draft.c_str(), path_.c_str()) != 0 ||
                        fsync(folder_.get()) != 0)) {
      status = SystemFailure("cannot replace " + path_);
    }
    if (!status.ok()) unlink(draft.c_str());
    return status;
  }

  absl::Status Append(absl::string_view bytes) override {
    if (!file_.is_open())
      file_ = Descriptor(open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
    if (!file_.is_open()) return SystemFailure("cannot write " + path_);
    return Within(path_, WriteAll(file_.get(), bytes));
  }

  absl::Status Sync() override {
    if (file_.is_open() && fdatasync(file_.get()) != 0)
      return SystemFailure("cannot sync " + path_);
    return absl::OkStatus();
  }

 private:
  // Holds the lock.
  Descriptor folder_;
  std::string path_;
  Descriptor file_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Disk>> Disk::Open(const std::string& folder,
                                                 const std::string& file) {
  RETURN_IF_ERROR(MakeFolder(folder, 0700));
  Descriptor handle(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!handle.is_open())
    return SystemFailure("cannot use the state folder " + folder);
  // A daemon that was just killed may take a moment to let go.
  for (int attempt = 0; flock(handle.get(), LOCK_EX | LOCK_NB) != 0;
       ++attempt) {
    if (errno != EWOULDBLOCK) return SystemFailure("cannot lock " + folder);
    if (attempt == 50)
      return Failure("the state folder ", folder,
                     " is locked: it is in use by another daemon");
    absl::SleepFor(absl::Milliseconds(10));
  }
  return std::make_unique<FileDisk>(std::move(handle),
                                    absl::StrCat(folder, "/", file));
}

}  // namespace nashd
