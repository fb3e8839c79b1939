#ifndef AGENT_NET_LOOP_H_
#define AGENT_NET_LOOP_H_

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"

namespace grpc {
class Alarm;
class ServerCompletionQueue;
}  // namespace grpc

namespace nashd {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// Since 1970.
inline int64_t WallMilliseconds() {
  return std::chrono::duration_cast<std::chrono::milliseconds>(
             std::chrono::system_clock::now().time_since_epoch())
      .count();
}

// Runs a daemon's logic on one thread. That thread polls the sockets itself, by
// way of a gRPC completion queue, so a message is handled with no hand-over.
// Tasks must not block, except within Compute.
//
// Tasks, timers and streams that are given prompt() in place of the loop go on
// during Compute, on another thread. No two tasks ever run at once.
class Loop {
 public:
  using Task = std::function<void()>;

  explicit Loop(std::unique_ptr<grpc::ServerCompletionQueue> queue);
  ~Loop();

  Loop& prompt() { return *prompt_; }
  // Runs `work`, which must touch nothing that a prompt task does while
  // is_computing. It must not be called then.
  void Compute(absl::FunctionRef<void()> work);
  bool is_computing() const;
  // From a prompt task: has `task` run next, or else once Compute is over.
  void Defer(Task task);
  // Whether tasks that are given this loop are held back now.
  bool is_held() const { return prompt_ != this && is_computing(); }

  // From any thread.
  void Post(Task task);
  // From any other thread: runs `function` on the loop and returns its result.
  template <typename Function>
  auto Call(const Function& function) {
    decltype(function()) result;
    PostAndWait([&] { result = function(); });
    return result;
  }

  void RunUntil(const std::function<bool()>& done);
  // Runs until Quit, or one of the signals that BlockExitSignals holds back.
  // If a computation outlasts one of those, the process exits. With
  // `on_hangup`, SIGHUP runs that on the loop instead.
  void Run(const Task& on_hangup = nullptr);
  void Quit() { is_quitting_ = true; }
  // Runs `blocking` on another thread, and keeps the loop going meanwhile.
  void Await(const Task& blocking);

  // For gRPC operations, which must be tagged with Tag.
  grpc::ServerCompletionQueue* queue();
  void* Tag(std::function<void(bool ok)> on_completion);

 private:
  friend class Timer;
  using Timers = std::multimap<Clock::time_point, class Timer*>;

  struct Shared;

  explicit Loop(Shared& shared);

  void PostAndWait(const Task& task);
  void RunPosted();
  // Waits for one event or timer.
  void Step();
  Clock::time_point NextTimer() const;
  void RunDueTimer(Clock::time_point now);

  // Null in the prompt side.
  std::unique_ptr<Shared> owned_;
  Shared& shared_;
  Loop* prompt_ = this;
  Timers timers_;
  bool is_quitting_ = false;
  std::mutex mutex_;
  std::vector<Task> posted_;
  std::unique_ptr<grpc::Alarm> wake_up_;
};

// Runs a task on the loop later, unless it is destroyed first. For use on the
// loop's thread only.
class Timer {
 public:
  Timer(Loop& loop, Loop::Task task) : loop_(loop), task_(std::move(task)) {}
  Timer(const Timer&) = delete;
  ~Timer() { Cancel(); }

  // Does nothing if it is already set.
  void Set(Seconds delay);
  void Cancel();
  bool is_set() const { return entry_.has_value(); }

 private:
  friend class Loop;

  Loop& loop_;
  Loop::Task task_;
  std::optional<Loop::Timers::iterator> entry_;
};

}  // namespace nashd

#endif  // AGENT_NET_LOOP_H_
