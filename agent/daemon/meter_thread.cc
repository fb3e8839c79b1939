#include "agent/daemon/meter_thread.h"

namespace nashd {

absl::StatusOr<std::unique_ptr<MeterThread>> MeterThread::Create(
    Loop& loop, std::shared_ptr<const Game> game, int self,
    const local::Cost& cost, const BackendFactory& remote,
    OnReading on_reading) {
  std::unique_ptr<MeterThread> made(
      new MeterThread(loop, std::move(on_reading)));
  ASSIGN_OR_RETURN(made->meter_, Meter::Create(std::move(game), self, cost,
                                               made->cancellation_, remote));
  if (!made->meter_->is_instant()) {
    made->thread_ =
        std::jthread(std::bind_front(&MeterThread::Serve, made.get()));
  }
  return made;
}

MeterThread::~MeterThread() { cancellation_.Cancel(); }

std::optional<Meter::Reading> MeterThread::Start(const Request& request) {
  if (!thread_.joinable()) return meter_->Measure(request);
  const std::lock_guard lock(mutex_);
  job_.emplace(request,
               Profile(request.profile.begin(), request.profile.end()));
  wake_up_.notify_one();
  return std::nullopt;
}

void MeterThread::Serve(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (wake_up_.wait(lock, stop, [this] { return job_.has_value(); })) {
    auto [request, profile] = *std::exchange(job_, std::nullopt);
    lock.unlock();
    request.profile = profile;
    readings_.Sender()(meter_->Measure(request));
    lock.lock();
  }
  meter_.reset();  // Here, since its programs die with the thread that started
                   // them.
}

}  // namespace nashd
