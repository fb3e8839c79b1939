#include "agent/base/cancellation.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>

#include <array>
#include <csignal>

namespace nashd {
namespace {

sigset_t ExitSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  // Under nohup a hang-up must stay ignored, which blocking it would undo.
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);
  return signals;
}

}  // namespace

Cancellation::Cancellation() : event_(eventfd(0, EFD_CLOEXEC)) {}

void Cancellation::Cancel() {
  cancelled_ = true;
  eventfd_write(event_.get(), 1);
}

bool Cancellation::WaitFor(absl::Duration time) const {
  pollfd watched = {fd(), POLLIN, 0};
  const timespec limit = absl::ToTimespec(time);
  ppoll(&watched, 1, &limit, nullptr);
  return cancelled();
}

void BlockExitSignals() {
  const sigset_t signals = ExitSignals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit becomes a write error.
}

SignalWatcher::SignalWatcher(std::function<void()> on_signal)
    : thread_([this, on_signal = std::move(on_signal)] {
        const sigset_t signals = ExitSignals();
        const Descriptor pending(signalfd(-1, &signals, SFD_CLOEXEC));
        std::array<pollfd, 2> watched = {
            {{pending.get(), POLLIN, 0}, {done_.fd(), POLLIN, 0}}};
        while (poll(watched.data(), watched.size(), -1) <= 0) {
        }
        if (!done_.cancelled()) on_signal();
      }) {}

SignalWatcher::~SignalWatcher() {
  done_.Cancel();
  thread_.join();
}

}  // namespace nashd
