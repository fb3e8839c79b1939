#ifndef AGENT_BASE_SUBPROCESS_H_
#define AGENT_BASE_SUBPROCESS_H_

#include <sys/types.h>

#include <csignal>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "agent/base/cancellation.h"
#include "agent/base/file.h"

namespace nashd {

// A child program, run without a shell and in a process group of its own. The
// whole group is killed when this object goes, and the child is signalled if
// the thread that started it dies first.
class Subprocess {
 public:
  struct Options {
    std::vector<std::string> arguments;
    // Where it runs; empty means here.
    std::string folder;
    // Passes its stderr on instead of keeping the end of it.
    bool share_stderr = false;
    // What it gets if it is orphaned; 0 for nothing.
    int orphan_signal = SIGKILL;
    // As NAME=VALUE, ahead of what it inherits.
    std::vector<std::string> variables;
  };

  static absl::StatusOr<std::unique_ptr<Subprocess>> Start(
      const Options& options);
  ~Subprocess();

  // Queues bytes for its stdin. They flow during the waits below.
  void Write(absl::string_view bytes) { absl::StrAppend(&input_, bytes); }
  // Ends its stdin after all that is queued.
  void CloseInput() { closing_input_ = true; }

  // These waits fail with DeadlineExceeded or Cancelled, or if the program
  // prints without end. ReadLine also fails if the program ends first.
  absl::Status Flush(absl::Time deadline, const Cancellation& cancellation);
  absl::StatusOr<std::string> ReadLine(absl::Time deadline,
                                       const Cancellation& cancellation);
  absl::Status Wait(absl::Time deadline, const Cancellation& cancellation);

  // Sends SIGTERM to the program itself.
  void Terminate() const;
  // Nothing while it runs; 128 + N after signal N.
  std::optional<int> ExitCode() const;
  // "exited with status 3" or "was killed by signal 9".
  std::string DescribeExit() const;

  // What it has printed that no ReadLine has taken.
  const std::string& output() const { return output_; }
  const std::string& stderr_tail() const { return stderr_tail_; }
  std::string TakeStderrTail() { return std::exchange(stderr_tail_, ""); }

 private:
  Subprocess() = default;

  absl::Status Pump(const std::function<bool()>& done, absl::Time deadline,
                    const Cancellation& cancellation);
  void Transfer();

  pid_t pid_ = -1;
  Descriptor exit_event_, stdin_, stdout_, stderr_;
  std::string program_, folder_;
  std::string input_, output_, stderr_tail_;
  bool closing_input_ = false;
};

}  // namespace nashd

#endif  // AGENT_BASE_SUBPROCESS_H_
