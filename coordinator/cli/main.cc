#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include <iostream>
#include <vector>

#include "agent/program/log.h"
#include "agent/program/memory.h"
#include "coordinator/cli/commands.h"

namespace nashd {
namespace {

struct Command {
  CommandLine flags;
  Outcome (*run)(const Arguments&, const Cancellation&);
};

CommandLine WithGame(CommandLine command, Arguments& arguments) {
  return command.Required("GAME", "FILE", arguments.game, "The game file");
}

CommandLine WithSolveFlags(CommandLine command, Arguments& arguments) {
  return command
      .Required("GAME", "FILE", arguments.game,
                "The game file, or - for standard input")
      .Switch("--json", arguments.json, "Print the result as JSON")
      .Switch("--progress", arguments.progress,
              "Show progress also if standard error is no terminal")
      .Optional("--method", "NAME", arguments.method,
                "best-reply or consensus, instead of the file's")
      .Optional("--seed", "N", arguments.seed, "A seed, instead of the file's")
      .Optional("--csv", "FILE.csv", arguments.csv,
                "Write the final actions, a column per player")
      .Optional("--trace", "FILE.csv", arguments.trace,
                "Write the actions round by round")
      .Optional("--report", "FILE.html", arguments.report,
                "Write a page with charts, settings and result");
}

CommandLine WithDaemon(CommandLine command, Arguments& arguments) {
  return command
      .Required("ADDR", "HOST:PORT", arguments.address,
                "Where the daemon listens")
      .Optional("--tls-dir", "DIR", arguments.tls_dir,
                "The operator's folder from nashctl certs");
}

std::vector<Command> Commands(CommandLine& program, Arguments& arguments) {
  return {
      {WithSolveFlags(
           program.Command(
               "run", "Solve a game with one nashd process per player",
               "  nashctl run examples/hvac.yaml\n"
               "  nashctl run game.yaml --method consensus --trace rounds.csv"),
           arguments)
           .Optional("--log-level", "LEVEL", arguments.log_level,
                     "The daemons' log: debug, info, warning, error or off "
                     "(default)"),
       RunCommand},
      {WithSolveFlags(
           program.Command("simulate",
                           "Solve a game in one process, with the same result",
                           "  nashctl simulate examples/hvac.yaml --json"),
           arguments)
           .Optional("--log-level", "LEVEL", arguments.log_level,
                     "debug logs each iteration; the default is off"),
       SimulateCommand},
      {WithGame(program.Command("check",
                                "Validate a game and measure each cost once",
                                "  nashctl check game.yaml --player office"),
                arguments)
           .Optional("--player", "NAME", arguments.player,
                     "Measure this player's cost only")
           .Optional("--tls-dir", "DIR", arguments.tls_dir,
                     "That player's certificates, for a grpc backend"),
       CheckCommand},
      {WithDaemon(program.Command("status",
                                  "Show how an agent or a coordinator is doing",
                                  "  nashctl status 127.0.0.1:7101 --watch"),
                  arguments)
           .Switch("--json", arguments.json, "Print JSON")
           .Switch("--watch", arguments.watch, "Keep showing it until Ctrl-C"),
       StatusCommand},
      {WithDaemon(program.Command(
                      "recheck",
                      "Have all players read their entries and measure again",
                      "  nashctl recheck 127.0.0.1:7101"),
                  arguments),
       RecheckCommand},
      {WithDaemon(program.Command(
                      "stop", "End the run and the rechecks for all players",
                      "  nashctl stop 127.0.0.1:7101"),
                  arguments)
           .Switch("--now", arguments.now,
                   "Drop everything, without measuring the gaps"),
       StopCommand},
      {WithGame(
           program.Command(
               "apply", "Hand a coordinator a game, or a new revision of it",
               "  nashctl apply roster.yaml --coordinator 127.0.0.1:7100"),
           arguments)
           .Required("--coordinator", "ADDR", arguments.address,
                     "Where the coordinator listens")
           .Optional("--tls-dir", "DIR", arguments.tls_dir,
                     "The operator's folder from nashctl certs"),
       ApplyCommand},
      {WithGame(
           program.Command("certs",
                           "Make certificates for mutual TLS, or add those "
                           "that are missing",
                           "  nashctl certs examples/hvac.yaml --out certs"),
           arguments)
           .Required("--out", "DIR", arguments.out,
                     "Gets a folder for each player, the coordinator and the "
                     "operator")
           .Optional("--coordinator", "ADDR", arguments.address,
                     "The coordinator's address, so that grpcurl accepts it"),
       CertsCommand},
      {WithGame(program.Command(
                    "compose", "Write a docker-compose testbed for a game",
                    "  nashctl compose examples/hvac.yaml --out testbed"),
                arguments)
           .Required("--out", "DIR", arguments.out, "The folder to write"),
       ComposeCommand},
  };
}

// A game needs a few descriptors per player.
void RaiseDescriptorLimit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur =
      std::max(limit.rlim_cur, std::min<rlim_t>(limit.rlim_max, 1 << 17));
  setrlimit(RLIMIT_NOFILE, &limit);
}

// As head does once it has seen enough.
bool HasReaderLeft() {
  pollfd output{STDOUT_FILENO, 0, 0};
  return poll(&output, 1, 0) > 0 && (output.revents & (POLLERR | POLLHUP)) != 0;
}

Outcome Execute(const Command& command, const Arguments& arguments) {
  RETURN_IF_ERROR(StartLogging("nashctl", arguments.log_level));
  RaiseDescriptorLimit();
  if (!arguments.game.empty()) ExplainLackOfMemory("nashctl", arguments.game);
  Cancellation interruption;
  const SignalWatcher signals([&] { interruption.Cancel(); });
  Outcome outcome = command.run(arguments, interruption);
  if (!std::cout.flush() && !HasReaderLeft())
    return SystemFailure("cannot print the result");
  return outcome;
}

}  // namespace
}  // namespace nashd

int main(int argc, char** argv) {
  nashd::BlockExitSignals();
  nashd::EndWithStarter();
  nashd::Arguments arguments;
  nashd::CommandLine program(
      "nashctl", "Solves, checks and inspects nashd games.",
      "  nashctl check examples/hvac.yaml\n"
      "  nashctl run examples/hvac.yaml\n"
      "  nashctl status 127.0.0.1:7101\n\n"
      "Exit codes: 0 done; 1 failure at run time; 2 bad usage or game file;\n"
      "3 stopped without a verified equilibrium.");
  const std::vector<nashd::Command> commands =
      nashd::Commands(program, arguments);
  if (const auto exit_code = program.Parse(argc, argv)) return *exit_code;
  const auto chosen = std::ranges::find_if(
      commands,
      [](const nashd::Command& command) { return command.flags.was_chosen(); });
  const nashd::Outcome outcome = nashd::Execute(*chosen, arguments);
  nashd::Exit(outcome.ok() ? *outcome
                           : nashd::Conclude("nashctl", outcome.status()));
}
