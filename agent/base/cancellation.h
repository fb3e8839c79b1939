#ifndef AGENT_BASE_CANCELLATION_H_
#define AGENT_BASE_CANCELLATION_H_

#include <atomic>
#include <functional>
#include <thread>

#include "absl/time/time.h"
#include "agent/base/file.h"

namespace nashd {

// A one-way switch that any thread can throw to end the waits of others.
class Cancellation {
 public:
  Cancellation();

  void Cancel();
  bool cancelled() const { return cancelled_; }
  // Readable once cancelled, for use with poll.
  int fd() const { return event_.get(); }
  // Returns whether it was cancelled before the time was up.
  bool WaitFor(absl::Duration time) const;

 private:
  Descriptor event_;
  std::atomic<bool> cancelled_ = false;
};

// Must come first in main, so that all threads inherit it: holds back SIGINT,
// SIGTERM and SIGHUP for a SignalWatcher, ignores SIGPIPE, and restores
// SIGCHLD.
void BlockExitSignals();
// Likewise for a program that gives SIGHUP a meaning, under nohup too.
void BlockHangups();
// If NASHD_ENDS_WITH holds the id of the process that started this one, the end
// of that sends SIGTERM. The Python package cannot safely arrange so itself.
void EndWithStarter();

// While it lives, calls `on_signal` from a thread of its own when the first of
// those signals arrives. With `on_hangup`, each SIGHUP calls that instead.
class SignalWatcher {
 public:
  explicit SignalWatcher(std::function<void()> on_signal,
                         std::function<void()> on_hangup = nullptr);
  ~SignalWatcher();

 private:
  Cancellation done_;
  std::thread thread_;
};

}  // namespace nashd

#endif  // AGENT_BASE_CANCELLATION_H_
