#include "agent/net/loop.h"

#include <grpcpp/alarm.h>
#include <grpcpp/completion_queue.h>

#include <future>
#include <thread>

#include "agent/base/cancellation.h"

namespace nashd {
namespace {

using Completion = std::function<void(bool)>;

std::unique_ptr<Completion> FromTag(void* tag) {
  return std::unique_ptr<Completion>(static_cast<Completion*>(tag));
}

gpr_timespec DeadlineAt(Clock::time_point time) {
  return gpr_time_add(
      gpr_now(GPR_CLOCK_MONOTONIC),
      gpr_time_from_nanos((time - Clock::now()).count(), GPR_TIMESPAN));
}

}  // namespace

Loop::Loop(std::unique_ptr<grpc::ServerCompletionQueue> queue)
    : queue_(std::move(queue)) {}

Loop::~Loop() {
  queue_->Shutdown();
  void* tag = nullptr;
  bool ok = false;
  while (queue_->Next(&tag, &ok)) FromTag(tag);
}

void* Loop::Tag(Completion on_completion) {
  return new Completion(std::move(on_completion));
}

void Loop::Post(Task task) {
  const std::lock_guard lock(mutex_);
  posted_.push_back(std::move(task));
  if (wake_up_) return;
  wake_up_ = std::make_unique<grpc::Alarm>();
  wake_up_->Set(queue(), gpr_inf_past(GPR_CLOCK_MONOTONIC),
                Tag([this](bool /*ok*/) { RunPosted(); }));
}

void Loop::RunPosted() {
  std::vector<Task> tasks;
  {
    const std::lock_guard lock(mutex_);
    tasks.swap(posted_);
    wake_up_.reset();
  }
  for (const Task& task : tasks) task();
}

void Loop::PostAndWait(const Task& task) {
  const auto done = std::make_shared<std::promise<void>>();
  const std::future<void> finished = done->get_future();
  Post([&task, done] {
    task();
    done->set_value();
  });
  finished.wait();
}

void Loop::RunUntil(const std::function<bool()>& done) {
  while (!done()) {
    void* tag = nullptr;
    bool ok = false;
    const gpr_timespec deadline = timers_.empty()
                                      ? gpr_inf_future(GPR_CLOCK_MONOTONIC)
                                      : DeadlineAt(timers_.begin()->first);
    if (queue_->AsyncNext(&tag, &ok, deadline) ==
        grpc::CompletionQueue::GOT_EVENT) {
      (*FromTag(tag))(ok);
    }
    if (!timers_.empty() && timers_.begin()->first <= Clock::now()) {
      Timer& timer = *timers_.begin()->second;
      timer.Cancel();
      const Task task = timer.task_;  // It may destroy its own timer.
      task();
    }
  }
}

void Loop::Run(const Task& on_hangup) {
  const SignalWatcher signals(
      [this] { Post([this] { Quit(); }); },
      on_hangup ? Task([&] { Post(on_hangup); }) : nullptr);
  RunUntil([this] { return is_quitting_; });
}

void Loop::Await(const Task& blocking) {
  bool done = false;
  const std::jthread helper([&] {
    blocking();
    Post([&] { done = true; });
  });
  RunUntil([&] { return done; });
}

void Timer::Set(Seconds delay) {
  if (entry_) return;
  entry_ = loop_.timers_.emplace(
      Clock::now() + std::chrono::duration_cast<Clock::duration>(delay), this);
}

void Timer::Cancel() {
  if (entry_) loop_.timers_.erase(*entry_);
  entry_.reset();
}

}  // namespace nashd
