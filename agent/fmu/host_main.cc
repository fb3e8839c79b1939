// nashd-fmu: loads one model, and forks for each simulation, since many models
// cannot be reset. When its input ends it removes the model's folder, so that
// goes even if the daemon is killed.

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <iostream>

#include "agent/base/file.h"
#include "agent/fmu/host_protocol.h"
#include "agent/fmu/instance.h"

namespace nashd {
namespace {

std::string ReplyLine(const absl::StatusOr<std::vector<double>>& outputs) {
  if (outputs.ok()) return HostLine({{"outputs", *outputs}});
  return HostLine({{"error", MessageOf(outputs.status())},
                   {"code", outputs.status().raw_code()}});
}

class Host {
 public:
  // Keeps its own streams from the model, whose output joins standard error.
  explicit Host(std::string folder)
      : folder_(std::move(folder)),
        requests_(fdopen(fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0), "r"), fclose),
        replies_(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)) {
    dup2(Descriptor(open("/dev/null", O_RDONLY)).get(), STDIN_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    setvbuf(stdout, nullptr, _IOLBF, 0);
  }

  // Whether it was given an experiment, and so has a share in the folder.
  bool Serve() {
    const nlohmann::json first = ReadRequest();
    if (!first.is_object()) return false;
    first.get_to(experiment_);
    const absl::StatusOr<Library> library =
        Library::Load(folder_ + "/" + experiment_.library);
    for (auto values = ReadRequest(); values.is_array();
         values = ReadRequest()) {
      const absl::StatusOr<std::string> reply =
          library.ok() ? Simulate(*library, values) : library.status();
      if (!WriteAll(replies_.get(),
                    reply.ok() ? *reply : ReplyLine(reply.status()))
               .ok())
        break;
    }
    return true;
  }

 private:
  nlohmann::json ReadRequest() {
    std::string line;
    for (int c = getc(requests_.get()); c != EOF && c != '\n';
         c = getc(requests_.get()))
      line += static_cast<char>(c);
    return nlohmann::json::parse(line, nullptr, false);
  }

  absl::StatusOr<std::string> Simulate(const Library& library,
                                       const std::vector<double>& values) {
    // Models write logs and results where they run.
    ASSIGN_OR_RETURN(const TemporaryFolder workplace,
                     TemporaryFolder::Make(folder_));
    const Descriptor result(memfd_create("result", MFD_CLOEXEC));
    const pid_t child = result.is_open() ? fork() : -1;
    if (child < 0) return SystemFailure("cannot start a simulation");
    if (child == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      if (chdir(workplace.path().c_str()) == 0) {
        // Written before the instance ends, which some models do not survive.
        Instance instance(library, experiment_, folder_);
        WriteAll(result.get(), ReplyLine(instance.Simulate(values)))
            .IgnoreError();
      }
      fflush(stdout);
      _exit(0);
    }
    const int status = Await(child);
    std::string reply(lseek(result.get(), 0, SEEK_END), '\0');
    if (pread(result.get(), reply.data(), reply.size(), 0) > 0 &&
        reply.ends_with('\n'))
      return reply;
    return absl::AbortedError(
        WIFSIGNALED(status)
            ? absl::StrCat("the model crashed: ", strsignal(WTERMSIG(status)))
            : absl::StrCat("the model exited with status ",
                           WEXITSTATUS(status)));
  }

  // Kills the child if the daemon goes away meanwhile.
  int Await(pid_t child) const {
    const Descriptor exit_event(
        static_cast<int>(syscall(SYS_pidfd_open, child, 0)));
    std::array<pollfd, 2> watched = {
        {{fileno(requests_.get()), 0, 0}, {exit_event.get(), POLLIN, 0}}};
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
      poll(watched.data(), watched.size(), exit_event.is_open() ? -1 : 1);
      if (watched[0].revents != 0) kill(child, SIGKILL);
    }
    return status;
  }

  std::string folder_;
  std::unique_ptr<FILE, int (*)(FILE*)> requests_;
  Descriptor replies_;
  Experiment experiment_;
};

}  // namespace
}  // namespace nashd

// NOLINTNEXTLINE(bugprone-exception-escape): only nashd writes to it.
int main(int argc, char** argv) {
  if (argc != 2 || argv[1][0] != '/') {
    std::cerr << "nashd-fmu runs FMUs for nashd and nashctl, which start it.\n";
    return 2;
  }
  std::signal(SIGPIPE, SIG_IGN);
  const rlimit no_core{};
  setrlimit(RLIMIT_CORE, &no_core);
  if (nashd::Host(argv[1]).Serve()) nashd::RemoveFolder(argv[1]);
  // A model's own destructors need not run.
  std::_Exit(0);
}
