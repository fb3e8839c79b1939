#include "agent/base/subprocess.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>

#include "absl/time/clock.h"
#include "agent/base/script.h"

namespace nashd {
namespace {

constexpr size_t kMaxOutputBytes = 16 << 20;
constexpr size_t kStderrTailBytes = 2000;
constexpr int kSignalled = 128;

// With a process id of 0 while it runs. It stays unreaped.
siginfo_t EndOf(pid_t pid) {
  siginfo_t info{};
  waitid(P_PID, pid, &info, WEXITED | WNOHANG | WNOWAIT);
  return info;
}

struct Pipe {
  Descriptor read_end, write_end;
};

absl::StatusOr<Pipe> MakePipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    return SystemFailure("cannot make a pipe");
  }
  return Pipe{Descriptor(ends[0]), Descriptor(ends[1])};
}

Descriptor NonBlocking(Descriptor end) {
  fcntl(end.get(), F_SETFL, O_NONBLOCK);
  return end;
}

// Appends what can be read without waiting, and closes `source` at its end.
void Drain(Descriptor& source, std::string& sink) {
  std::array<char, 1 << 16> block;
  while (source.is_open() && sink.size() <= kMaxOutputBytes) {
    const ssize_t count = read(source.get(), block.data(), block.size());
    if (count < 0) return;
    if (count == 0) source = Descriptor();
    sink.append(block.data(), count);
  }
}

// Runs between fork and exec, so it may only make plain system calls.
[[noreturn]] void BecomeProgram(const Subprocess::Options& options,
                                char* const* argv, char* const* environment,
                                std::array<int, 3> streams, int errno_sink,
                                pid_t parent) {
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, options.orphan_signal);
  if (getppid() != parent) _exit(1);
  for (int fd = 0; fd < 3; ++fd) dup2(streams[fd], fd);
  close_range(3, ~0U, CLOSE_RANGE_CLOEXEC);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  signal(SIGPIPE, SIG_DFL);
  // Its group is not the terminal's, but it may still log there.
  signal(SIGTTOU, SIG_IGN);
  if (options.folder.empty() || chdir(options.folder.c_str()) == 0) {
    execvpe(argv[0], argv, environment);
  }
  const int error = errno;
  _exit(write(errno_sink, &error, sizeof(error)) < 0 ? 1 : 127);
}

}  // namespace

absl::StatusOr<std::unique_ptr<Subprocess>> Subprocess::Start(
    const Options& options) {
  ASSIGN_OR_RETURN(Pipe in, MakePipe());
  ASSIGN_OR_RETURN(Pipe out, MakePipe());
  ASSIGN_OR_RETURN(Pipe err, MakePipe());
  ASSIGN_OR_RETURN(Pipe exec_error, MakePipe());
  std::vector<std::string> arguments = options.arguments;
  std::vector<char*> argv(arguments.size() + 1, nullptr);
  for (size_t i = 0; i < arguments.size(); ++i) argv[i] = arguments[i].data();
  std::vector<std::string> variables = options.variables;
  std::vector<char*> environment(variables.size());
  for (size_t i = 0; i < variables.size(); ++i)
    environment[i] = variables[i].data();
  for (char** inherited = environ; *inherited != nullptr; ++inherited)
    environment.push_back(*inherited);
  environment.push_back(nullptr);

  // posix_spawn cannot ask for a signal on the parent's death, and plain fork
  // would run gRPC's fork handlers.
  const pid_t parent = getpid();
  const pid_t pid = _Fork();
  if (pid < 0) return SystemFailure("cannot start a process");
  if (pid == 0) {
    BecomeProgram(options, argv.data(), environment.data(),
                  {in.read_end.get(), out.write_end.get(),
                   options.share_stderr ? STDERR_FILENO : err.write_end.get()},
                  exec_error.write_end.get(), parent);
  }

  std::unique_ptr<Subprocess> child(new Subprocess);
  child->pid_ = pid;
  child->program_ = arguments[0];
  child->folder_ = options.folder;
  exec_error.write_end = Descriptor();
  if (int error = 0;
      read(exec_error.read_end.get(), &error, sizeof(error)) > 0) {
    errno = error;
    const absl::Status failure =
        SystemFailure(absl::StrCat("cannot run '", arguments[0], "'"));
    return Failure(failure.message(),
                   AdviceOnProgram(arguments[0], options.folder));
  }
  child->exit_event_ =
      Descriptor(static_cast<int>(syscall(SYS_pidfd_open, pid, 0)));
  child->stdin_ = NonBlocking(std::move(in.write_end));
  child->stdout_ = NonBlocking(std::move(out.read_end));
  if (!options.share_stderr) {
    child->stderr_ = NonBlocking(std::move(err.read_end));
  }
  return child;
}

Subprocess::~Subprocess() {
  // The child is reaped only here, so its id cannot have been reused.
  kill(-pid_, SIGKILL);
  kill(pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

void Subprocess::Terminate() const { kill(pid_, SIGTERM); }

std::optional<int> Subprocess::ExitCode() const {
  const siginfo_t info = EndOf(pid_);
  if (info.si_pid == 0) return std::nullopt;
  return info.si_status + (info.si_code == CLD_EXITED ? 0 : kSignalled);
}

std::string Subprocess::DescribeExit() const {
  const siginfo_t info = EndOf(pid_);
  if (info.si_pid != 0 && info.si_code != CLD_EXITED)
    return absl::StrCat("was killed by signal ", info.si_status);
  // Under env, a script's faulty first line shows only as its exit status.
  return absl::StrCat("exited with status ", info.si_status,
                      program_.find('/') == std::string::npos
                          ? ""
                          : AdviceOnProgram(program_, folder_));
}

void Subprocess::Transfer() {
  if (stdin_.is_open() && !input_.empty()) {
    const ssize_t count = write(stdin_.get(), input_.data(), input_.size());
    if (count > 0) input_.erase(0, count);
    if (count < 0 && errno == EPIPE) stdin_ = Descriptor();
  }
  if (closing_input_ && input_.empty()) stdin_ = Descriptor();
  if (!stdin_.is_open()) input_.clear();
  Drain(stdout_, output_);
  Drain(stderr_, stderr_tail_);
  if (stderr_tail_.size() > kStderrTailBytes) {
    stderr_tail_.erase(0, stderr_tail_.size() - kStderrTailBytes);
  }
}

absl::Status Subprocess::Pump(const std::function<bool()>& done,
                              absl::Time deadline,
                              const Cancellation& cancellation) {
  // Without a process descriptor, an exit is only seen by looking.
  const absl::Duration longest_sleep =
      exit_event_.is_open() ? absl::Hours(1) : absl::Milliseconds(10);
  while (true) {
    const bool had_ended = ExitCode().has_value();
    Transfer();
    if (output_.size() > kMaxOutputBytes) {
      return Failure("the program printed more than 16 MiB");
    }
    if (had_ended || done()) return absl::OkStatus();
    if (cancellation.cancelled()) return absl::CancelledError("interrupted");
    const absl::Duration left = deadline - absl::Now();
    if (left <= absl::ZeroDuration()) {
      return absl::DeadlineExceededError("timed out");
    }
    std::array<pollfd, 5> watched = {
        {{input_.empty() ? -1 : stdin_.get(), POLLOUT, 0},
         {stdout_.get(), POLLIN, 0},
         {stderr_.get(), POLLIN, 0},
         {exit_event_.get(), POLLIN, 0},
         {cancellation.fd(), POLLIN, 0}}};
    const timespec limit = absl::ToTimespec(std::min(left, longest_sleep));
    ppoll(watched.data(), watched.size(), &limit, nullptr);
  }
}

absl::Status Subprocess::Flush(absl::Time deadline,
                               const Cancellation& cancellation) {
  return Pump([this] { return input_.empty(); }, deadline, cancellation);
}

absl::StatusOr<std::string> Subprocess::ReadLine(
    absl::Time deadline, const Cancellation& cancellation) {
  const auto has_line = [this] {
    return output_.find('\n') != std::string::npos;
  };
  RETURN_IF_ERROR(Pump(has_line, deadline, cancellation));
  if (!has_line()) return Failure("the program ", DescribeExit());
  std::string line = output_.substr(0, output_.find('\n'));
  output_.erase(0, line.size() + 1);
  return line;
}

absl::Status Subprocess::Wait(absl::Time deadline,
                              const Cancellation& cancellation) {
  return Pump([] { return false; }, deadline, cancellation);
}

}  // namespace nashd
