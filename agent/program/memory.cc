#include "agent/program/memory.h"

#include <sys/resource.h>
#include <unistd.h>

#include <exception>
#include <mutex>
#include <new>

#include "absl/strings/str_cat.h"
#include "agent/base/file.h"
#include "agent/program/command_line.h"

namespace nashd {
namespace {

// Made beforehand, since there will be no memory for it.
std::string explanation;
std::terminate_handler usual_handler = nullptr;

bool IsLackOfMemory(const std::exception_ptr& error) {
  try {
    if (error) std::rethrow_exception(error);
  } catch (const std::bad_alloc&) {
    return true;
  } catch (...) {
    return false;
  }
  return false;
}

void OnTerminate() {
  static std::mutex first_only;
  first_only.lock();
  if (!IsLackOfMemory(std::current_exception())) return usual_handler();
  WriteAll(STDERR_FILENO, explanation).IgnoreError();
  std::_Exit(kBadUsage);
}

}  // namespace

void ExplainLackOfMemory(const std::string& program, const std::string& game) {
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  explanation = absl::StrCat(
      program, ": ", game, ": the game does not fit into ",
      limit.rlim_cur == RLIM_INFINITY
          ? "this machine's memory"
          : absl::StrCat("the ", limit.rlim_cur >> 20,
                         " MiB of memory that 'ulimit -v' allows"),
      "; it needs more, or fewer players, steps or listed numbers\n");
  usual_handler = std::set_terminate(OnTerminate);
}

}  // namespace nashd
