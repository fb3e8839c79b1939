#ifndef TESTS_SUPPORT_MEMORY_DISK_H_
#define TESTS_SUPPORT_MEMORY_DISK_H_

#include <optional>
#include <string>

#include "agent/journal/disk.h"

namespace nashd {

// What a simulated disk holds. It outlives the processes that use it.
struct Platter {
  std::optional<std::string> bytes;
  // How many of them a power cut would leave for certain.
  size_t synced = 0;
  // If set, the next write stops after this part of its bytes, and fails.
  std::optional<double> tear_at;
};

class MemoryDisk : public Disk {
 public:
  explicit MemoryDisk(Platter& platter) : platter_(platter) {}

  std::string name() const override { return "memory"; }

  absl::StatusOr<std::string> Read() override {
    if (!platter_.bytes) return absl::NotFoundError("empty");
    return *platter_.bytes;
  }

  absl::Status Replace(absl::string_view bytes) override {
    if (platter_.tear_at.value_or(1) > 0.5) {
      platter_.bytes = std::string(bytes);
      platter_.synced = bytes.size();
    }
    return Outcome();
  }

  absl::Status Append(absl::string_view bytes) override {
    const double part = platter_.tear_at.value_or(1);
    platter_.bytes->append(bytes.data(),
                           static_cast<size_t>(part * bytes.size()));
    return Outcome();
  }

  absl::Status Sync() override {
    platter_.synced = platter_.bytes->size();
    return absl::OkStatus();
  }

 private:
  absl::Status Outcome() {
    return std::exchange(platter_.tear_at, std::nullopt) ? Failure("torn")
                                                         : absl::OkStatus();
  }

  Platter& platter_;
};

}  // namespace nashd

#endif  // TESTS_SUPPORT_MEMORY_DISK_H_
