#include "agent/base/cancellation.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>

#include "absl/strings/numbers.h"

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
  // Inherited as ignored, it would have children vanish without a status.
  std::signal(SIGCHLD, SIG_DFL);
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit becomes a write error.
}

void BlockHangups() {
  std::signal(SIGHUP, SIG_DFL);
  BlockExitSignals();
}

void EndWithStarter() {
  constexpr char kVariable[] = "NASHD_ENDS_WITH";
  const char* given = std::getenv(kVariable);
  pid_t starter = 0;
  if (given == nullptr || !absl::SimpleAtoi(given, &starter)) return;
  unsetenv(kVariable);
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  // It may have ended already.
  if (starter > 0 && getpgid(starter) < 0) kill(getpid(), SIGTERM);
}

SignalWatcher::SignalWatcher(std::function<void()> on_signal,
                             std::function<void()> on_hangup)
    : thread_([this, on_signal = std::move(on_signal),
               on_hangup = std::move(on_hangup)] {
        const sigset_t signals = ExitSignals();
        const Descriptor pending(signalfd(-1, &signals, SFD_CLOEXEC));
        std::array<pollfd, 2> watched = {
            {{pending.get(), POLLIN, 0}, {done_.fd(), POLLIN, 0}}};
        for (signalfd_siginfo signal{};;) {
          if (poll(watched.data(), watched.size(), -1) <= 0) continue;
          if (done_.cancelled()) return;
          if (!on_hangup || read(pending.get(), &signal, sizeof(signal)) < 0 ||
              signal.ssi_signo != SIGHUP)
            return on_signal();
          on_hangup();
        }
      }) {}

SignalWatcher::~SignalWatcher() {
  done_.Cancel();
  thread_.join();
}

}  // namespace nashd
