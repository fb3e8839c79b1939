#ifndef AGENT_DAEMON_METER_THREAD_H_
#define AGENT_DAEMON_METER_THREAD_H_

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "agent/cost/meter.h"
#include "agent/net/mailbox.h"

namespace nashd {

// Measures away from the loop, so that a slow backend blocks nothing else.
// Destroying it interrupts the backend and drops the reading.
class MeterThread {
 public:
  using OnReading = std::function<void(const Meter::Reading&)>;

  // `on_reading` runs on the loop.
  static absl::StatusOr<std::unique_ptr<MeterThread>> Create(
      Loop& loop, std::shared_ptr<const Game> game, int self,
      const local::Cost& cost, const BackendFactory& remote,
      OnReading on_reading);
  ~MeterThread();

  // One at a time. A formula is faster than a hand-over between threads, so its
  // reading is returned here instead.
  std::optional<Meter::Reading> Start(const Request& request);
  std::string DescribeNoCost() const { return meter_->DescribeNoCost(); }

 private:
  MeterThread(Loop& loop, OnReading on_reading)
      : readings_(loop, std::move(on_reading)) {}

  void Serve(const std::stop_token& stop);

  Mailbox<Meter::Reading> readings_;
  Cancellation cancellation_;
  std::unique_ptr<Meter> meter_;
  std::mutex mutex_;
  std::condition_variable_any wake_up_;
  std::optional<std::pair<Request, Profile>> job_;
  std::jthread thread_;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_METER_THREAD_H_
