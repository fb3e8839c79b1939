#include <netinet/in.h>
#include <sys/socket.h>

#include "absl/time/clock.h"
#include "agent/base/subprocess.h"
#include "agent/seek/describe.h"
#include "coordinator/client/client.h"
#include "coordinator/local/job.h"
#include "coordinator/result/summary.h"

namespace nashd {
namespace {

constexpr int kMaxDaemons = 1000;

// A bound socket that does not listen keeps the port from everyone but a server
// that reuses addresses, as the daemon does.
absl::StatusOr<std::string> ReservePort(Descriptor& reservation) {
  reservation = Descriptor(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  sockaddr_in address{.sin_family = AF_INET,
                      .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof(address);
  const int on = 1;
  if (bind(reservation.get(), generic, size) != 0 ||
      setsockopt(reservation.get(), SOL_SOCKET, SO_REUSEADDR, &on,
                 sizeof(on)) != 0 ||
      getsockname(reservation.get(), generic, &size) != 0) {
    return SystemFailure("cannot find a free port");
  }
  return absl::StrCat("127.0.0.1:", ntohs(address.sin_port));
}

class Launcher {
 public:
  Launcher(const Job& job, const Cancellation& interruption)
      : job_(job), interruption_(interruption), daemons_(job.game->size()) {}

  ~Launcher() {
    for (const Daemon& daemon : daemons_) {
      if (daemon.process) daemon.process->Terminate();
    }
    const absl::Time deadline = absl::Now() + absl::Seconds(10);
    const Cancellation never;
    for (const Daemon& daemon : daemons_) {
      if (daemon.process) daemon.process->Wait(deadline, never).IgnoreError();
    }
  }

  absl::Status Start(const std::string& log_level) {
    local::Setup setup;
    *setup.mutable_game() = job_.file.spec;
    // One run, with nobody to be absent and no earlier result to hand over
    // from.
    setup.mutable_game()->clear_recheck_seconds();
    setup.mutable_game()->clear_absent_after_seconds();
    setup.mutable_game()->clear_handover();
    std::vector<std::string> addresses;
    for (size_t i = 0; i < daemons_.size(); ++i) {
      ASSIGN_OR_RETURN(const std::string address,
                       ReservePort(daemons_[i].port));
      v1::Player& player =
          *setup.mutable_game()->mutable_players(static_cast<int>(i));
      if (!player.unreachable()) player.set_address(address);
      addresses.push_back(address);
      daemons_[i].client = std::make_unique<Client>(Remote{address});
    }
    const std::string program = ProgramBeside("nashd");
    for (int i = 0; i < job_.game->size(); ++i) {
      const v1::Player& player = setup.game().players(i);
      ASSIGN_OR_RETURN(
          daemons_[i].process,
          Subprocess::Start(
              {.arguments = {program, "--game", job_.file.path, "--player",
                             player.name(), "--listen", addresses[i],
                             "--log-level", log_level, "--setup-on-stdin"},
               .share_stderr = true,
               .orphan_signal = SIGTERM}));
    }
    // Only now, so that the first do not spend the processor on calling the
    // last.
    for (int i = 0; i < job_.game->size(); ++i) {
      setup.set_player(job_.game->players[i].name);
      *setup.mutable_cost() = job_.file.costs[i];
      daemons_[i].process->Write(setup.SerializeAsString());
      daemons_[i].process->CloseInput();
      RETURN_IF_ERROR(
          daemons_[i].process->Flush(absl::InfiniteFuture(), interruption_));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<v1::GameStatus> AwaitResult() {
    // Calling a daemon that is not up yet would only slow it down.
    for (const Daemon& daemon : daemons_)
      daemon.process->ReadLine(absl::InfiniteFuture(), interruption_)
          .IgnoreError();
    const absl::Time began = absl::Now();
    std::vector<v1::AgentStatus> players;
    while (players.size() < daemons_.size()) {
      Client& client = *daemons_[players.size()].client;
      auto status =
          interruption_.cancelled() ? client.Stop(true) : client.AgentStatus();
      // It is about to be ended, and would never hear of the stop.
      if (status.ok() && status->computing() && interruption_.cancelled()) {
        status->set_state(v1::STATE_STOPPED);
        status->set_reason(
            absl::StrCat(kStoppedOnRequest, ", without verifying"));
      }
      const bool is_done = status.ok() && HasEnded(status->state()) &&
                           (!status->announcing() || interruption_.cancelled());
      if (is_done && job_.wants_history) status = client.AgentStatus(true);
      if (is_done && status.ok()) {
        players.push_back(*std::move(status));
        continue;
      }
      if (status.ok())
        job_.on_progress(status->round(), status->measurements());
      RETURN_IF_ERROR(CheckAlive());
      // Short runs are seen to end at once, and long ones are left in peace.
      absl::SleepFor(std::clamp((absl::Now() - began) / 30,
                                absl::Milliseconds(3),
                                absl::Milliseconds(100)));
    }
    return Summarize(*job_.game, std::move(players));
  }

 private:
  struct Daemon {
    Descriptor port;
    std::unique_ptr<Client> client;
    std::unique_ptr<Subprocess> process;
  };

  absl::Status CheckAlive() const {
    for (size_t i = 0; i < daemons_.size(); ++i) {
      if (daemons_[i].process->ExitCode()) {
        return Failure("the daemon of '", job_.game->players[i].name, "' ",
                       daemons_[i].process->DescribeExit());
      }
    }
    return absl::OkStatus();
  }

  const Job& job_;
  const Cancellation& interruption_;
  std::vector<Daemon> daemons_;
};

}  // namespace

absl::StatusOr<v1::GameStatus> Launch(const Job& job,
                                      const std::string& log_level,
                                      const Cancellation& interruption) {
  if (job.game->size() > kMaxDaemons) {
    return BadInput("run starts one process per player, up to a limit of ",
                    kMaxDaemons, "; use simulate for ", job.game->size(),
                    " players");
  }
  InitializeGrpc();
  Launcher launcher(job, interruption);
  RETURN_IF_ERROR(launcher.Start(log_level));
  return launcher.AwaitResult();
}

}  // namespace nashd
