#include "agent/net/loop.h"

#include <grpcpp/alarm.h>
#include <grpcpp/completion_queue.h>

#include <deque>
#include <future>
#include <thread>

#include "agent/base/cancellation.h"
#include "agent/net/stand_in.h"
#include "agent/program/command_line.h"

namespace nashd {
namespace {

// How long a signal to exit waits for a computation.
constexpr Seconds kPatienceWithComputing{0.5};

struct Completion {
  bool is_prompt;
  std::function<void(bool)> handle;
};

std::unique_ptr<Completion> FromTag(void* tag) {
  return std::unique_ptr<Completion>(static_cast<Completion*>(tag));
}

gpr_timespec DeadlineAt(Clock::time_point time) {
  if (time == Clock::time_point::max())
    return gpr_inf_future(GPR_CLOCK_MONOTONIC);
  return gpr_time_add(
      gpr_now(GPR_CLOCK_MONOTONIC),
      gpr_time_from_nanos((time - Clock::now()).count(), GPR_TIMESPAN));
}

}  // namespace

struct Loop::Shared {
  std::unique_ptr<grpc::ServerCompletionQueue> queue;
  std::unique_ptr<Loop> prompt;
  std::deque<Task> deferred;
  std::unique_ptr<StandIn> stand_in;
};

Loop::Loop(std::unique_ptr<grpc::ServerCompletionQueue> queue)
    : owned_(std::make_unique<Shared>()), shared_(*owned_) {
  shared_.queue = std::move(queue);
  shared_.prompt.reset(new Loop(shared_));
  prompt_ = shared_.prompt.get();
  shared_.stand_in = std::make_unique<StandIn>(
      [this] { Step(); }, [this] { prompt_->Post([] {}); });
}

Loop::Loop(Shared& shared) : shared_(shared) {}

Loop::~Loop() {
  if (!owned_) return;
  queue()->Shutdown();
  void* tag = nullptr;
  bool ok = false;
  while (queue()->Next(&tag, &ok)) FromTag(tag);
}

grpc::ServerCompletionQueue* Loop::queue() { return shared_.queue.get(); }

void* Loop::Tag(std::function<void(bool)> on_completion) {
  return new Completion{prompt_ == this, std::move(on_completion)};
}

void Loop::Compute(absl::FunctionRef<void()> work) {
  shared_.stand_in->During(work);
}

bool Loop::is_computing() const { return shared_.stand_in->is_on_duty(); }

void Loop::Defer(Task task) { shared_.deferred.push_back(std::move(task)); }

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

Clock::time_point Loop::NextTimer() const {
  return timers_.empty() || is_held() ? Clock::time_point::max()
                                      : timers_.begin()->first;
}

void Loop::RunDueTimer(Clock::time_point now) {
  if (NextTimer() > now) return;
  Timer& timer = *timers_.begin()->second;
  timer.Cancel();
  const Task task = timer.task_;  // It may destroy its own timer.
  task();
}

void Loop::Step() {
  std::deque<Task>& deferred = shared_.deferred;
  const bool catches_up = !deferred.empty() && !is_held();
  if (catches_up) {
    const Task task = std::move(deferred.front());
    deferred.pop_front();
    task();
  }
  void* tag = nullptr;
  bool ok = false;
  const Clock::time_point deadline =
      catches_up ? Clock::now() : std::min(NextTimer(), prompt_->NextTimer());
  if (queue()->AsyncNext(&tag, &ok, DeadlineAt(deadline)) ==
      grpc::CompletionQueue::GOT_EVENT) {
    const std::unique_ptr<Completion> event = FromTag(tag);
    if (event->is_prompt || (deferred.empty() && !is_held())) {
      event->handle(ok);
    } else {
      Defer(std::bind_front(std::move(event->handle), ok));
    }
  }
  const Clock::time_point now = Clock::now();
  RunDueTimer(now);
  prompt_->RunDueTimer(now);
}

void Loop::RunUntil(const std::function<bool()>& done) {
  while (!done()) Step();
}

void Loop::Run(const Task& on_hangup) {
  // A journal is safe from that as from any crash.
  const auto impatience =
      std::make_shared<Timer>(*prompt_, [] { Exit(kDone); });
  const SignalWatcher signals(
      [&] {
        prompt_->Post([this, timer = std::weak_ptr(impatience)] {
          Quit();
          if (const auto alive = timer.lock())
            alive->Set(kPatienceWithComputing);
        });
      },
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
