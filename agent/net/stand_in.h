#ifndef AGENT_NET_STAND_IN_H_
#define AGENT_NET_STAND_IN_H_

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <mutex>
#include <thread>

#include "absl/functional/function_ref.h"

namespace nashd {

// A thread that does another thread's duty while that is busy, but only once
// that has lasted. Short work so costs no hand-over, and the two are never on
// duty at once.
class StandIn {
 public:
  // `serve` does one piece of the duty, or waits for one. `interrupt` is called
  // from the other thread, and makes it return soon.
  StandIn(std::function<void()> serve, std::function<void()> interrupt)
      : serve_(std::move(serve)), interrupt_(std::move(interrupt)) {}

  // Runs `work` on the calling thread, which must always be the same.
  void During(absl::FunctionRef<void()> work);
  // For whichever thread is on duty: whether that is the stand-in.
  bool is_on_duty() const { return is_on_duty_; }

 private:
  void Watch(const std::stop_token& stop);

  std::function<void()> serve_, interrupt_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  int64_t works_begun_ = 0;
  bool is_working_ = false, is_asleep_ = false;
  std::atomic<bool> is_on_duty_ = false;
  std::jthread thread_;
};

}  // namespace nashd

#endif  // AGENT_NET_STAND_IN_H_
