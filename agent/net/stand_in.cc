#include "agent/net/stand_in.h"

#include <chrono>

namespace nashd {
namespace {

// It steps in after one to two of these. A call may wait that long several
// times, behind as many steps of work.
constexpr std::chrono::milliseconds kGlanceEvery(100);

}  // namespace

void StandIn::During(absl::FunctionRef<void()> work) {
  if (!thread_.joinable())
    thread_ = std::jthread(std::bind_front(&StandIn::Watch, this));
  std::unique_lock lock(mutex_);
  ++works_begun_;
  is_working_ = true;
  if (is_asleep_) changed_.notify_all();
  lock.unlock();
  work();
  lock.lock();
  is_working_ = false;
  if (!is_on_duty_) return;
  interrupt_();
  changed_.wait(lock, [this] { return !is_on_duty_; });
}

void StandIn::Watch(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (!stop.stop_requested()) {
    const int64_t seen = works_begun_;
    changed_.wait_for(lock, stop, kGlanceEvery, [] { return false; });
    if (works_begun_ != seen) continue;
    while (is_working_) {
      is_on_duty_ = true;
      lock.unlock();
      serve_();
      lock.lock();
    }
    is_on_duty_ = false;
    changed_.notify_all();
    is_asleep_ = true;
    changed_.wait(lock, stop, [&] { return works_begun_ != seen; });
    is_asleep_ = false;
  }
}

}  // namespace nashd
