#include "agent/fmu/library.h"

#include <dlfcn.h>
#include <sys/statvfs.h>

#include <filesystem>
#include <set>

namespace nashd {
namespace {

absl::StatusOr<void*> OpenWithNeighbours(const std::filesystem::path& path,
                                         std::set<std::string>& tried) {
  while (true) {
    if (void* handle = dlopen(path.c_str(), RTLD_LAZY)) return handle;
    const std::string error = dlerror();
    const size_t end = error.find(": cannot open shared object file");
    if (end == std::string::npos)
      return Failure("the model cannot be loaded: ", error);
    const std::string missing = error.substr(0, end);
    // The loader says the same of a library for another processor.
    if (missing == path)
      return Failure("the model was compiled for another processor");
    const std::filesystem::path beside = path.parent_path() / missing;
    std::error_code ignored;
    if (!tried.insert(missing).second ||
        !std::filesystem::exists(beside, ignored)) {
      return Failure(
          "the model needs the shared library ", missing,
          ", which is missing; install it, or put it into the FMU beside ",
          path.filename().string());
    }
    RETURN_IF_ERROR(OpenWithNeighbours(beside, tried).status());
  }
}

}  // namespace

absl::StatusOr<Library> Library::Load(const std::string& path) {
  if (struct statvfs mount{};
      statvfs(path.c_str(), &mount) == 0 && (mount.f_flag & ST_NOEXEC) != 0) {
    return Failure("the model cannot be loaded, since ", path,
                   " is on a file system that is mounted noexec; set TMPDIR to "
                   "a folder on another");
  }
  std::set<std::string> tried;
  ASSIGN_OR_RETURN(void* handle, OpenWithNeighbours(path, tried));
  return Library(handle);
}

void* Library::Find(const std::string& name) const {
  return dlsym(handle_, name.c_str());
}

}  // namespace nashd
