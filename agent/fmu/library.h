#ifndef AGENT_FMU_LIBRARY_H_
#define AGENT_FMU_LIBRARY_H_

#include <string>

#include "agent/base/status.h"

namespace nashd {

// A model's shared library. It stays loaded until the process ends.
class Library {
 public:
  // First loads what it needs from its own folder. An error names a library
  // that is missing.
  static absl::StatusOr<Library> Load(const std::string& path);

  // Null if it has no such function.
  void* Find(const std::string& name) const;

 private:
  explicit Library(void* handle) : handle_(handle) {}

  void* handle_;
};

}  // namespace nashd

#endif  // AGENT_FMU_LIBRARY_H_
