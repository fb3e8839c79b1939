#ifndef AGENT_REMOTE_CALL_GUARD_H_
#define AGENT_REMOTE_CALL_GUARD_H_

#include <poll.h>

#include <array>
#include <functional>
#include <thread>

#include "absl/time/clock.h"
#include "agent/base/cancellation.h"

namespace nashd {

// Breaks off a blocking call at its deadline or on cancellation, by calling
// `abort` from another thread until the guard is destroyed.
class CallGuard {
 public:
  CallGuard(const Cancellation& cancellation, absl::Time deadline,
            std::function<void()> abort)
      : thread_([this, &cancellation, deadline, abort = std::move(abort)] {
          std::array<pollfd, 2> watched = {
              {{cancellation.fd(), POLLIN, 0}, {done_.fd(), POLLIN, 0}}};
          while (!done_.cancelled() && !cancellation.cancelled() &&
                 absl::Now() < deadline) {
            const timespec left = absl::ToTimespec(
                std::min(deadline - absl::Now(), absl::Hours(1)));
            ppoll(watched.data(), watched.size(), &left, nullptr);
          }
          // Repeated, in case the call had not begun yet.
          for (; !done_.cancelled(); done_.WaitFor(absl::Milliseconds(50)))
            abort();
        }) {}
  ~CallGuard() { done_.Cancel(); }

 private:
  Cancellation done_;
  std::jthread thread_;
};

}  // namespace nashd

#endif  // AGENT_REMOTE_CALL_GUARD_H_
