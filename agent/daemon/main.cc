#include <iostream>

#include "absl/strings/escaping.h"
#include "agent/base/cancellation.h"
#include "agent/base/text.h"
#include "agent/daemon/daemon.h"
#include "agent/daemon/ownership.h"
#include "agent/game/address.h"
#include "agent/net/channel.h"
#include "agent/program/command_line.h"
#include "agent/program/log.h"
#include "agent/program/memory.h"

namespace nashd {
namespace {

struct Flags {
  std::string game, player, log_level = "info";
  bool setup_on_stdin = false;
};

absl::Status LoadFile(const Flags& flags, DaemonOptions& options) {
  options.file = {flags.game, flags.player, options.exposure.listen,
                  !options.coordinator.empty()};
  absl::StatusOr<local::Setup> setup = options.file->Load();
  if (!setup.ok()) {
    const auto stored = LastGoodSetup(options.state_dir, flags.player);
    if (!stored) return setup.status();
    options.file_problem = Printable(setup.status().message(), 2000);
    Log(Level::kWarning,
        "starting with the last good entry: ", options.file_problem);
    setup = *stored;
  }
  options.setup = *std::move(setup);
  if (options.exposure.listen.empty())
    options.exposure.listen = OwnPlayer(options.setup).address();
  return absl::OkStatus();
}

absl::Status Run(const Flags& flags, DaemonOptions& options) {
  RETURN_IF_ERROR(StartLogging(flags.player, flags.log_level));

  ExplainLackOfMemory("nashd", flags.game);
  if (!options.coordinator.empty()) {
    RETURN_IF_ERROR(
        Within("--coordinator", Address::Parse(options.coordinator).status()));
  }
  if (!flags.setup_on_stdin) {
    RETURN_IF_ERROR(LoadFile(flags, options));
  } else if (!options.setup.ParseFromFileDescriptor(0)) {
    return BadInput("standard input holds no setup");
  }
  if (flags.setup_on_stdin)
    options.on_listening = [] { std::cout << "listening" << std::endl; };
  RETURN_IF_ERROR(options.exposure.Check());
  InitializeGrpc();
  return RunDaemon(options);
}

// The libraries take tens of milliseconds to start, during which a request for
// a recheck would end the daemon. This runs before them.
[[gnu::used,
  gnu::section(".preinit_array")]] void (*const kFirstOfAll)() = BlockHangups;

}  // namespace
}  // namespace nashd

int main(int argc, char** argv) {
  nashd::Flags flags;
  nashd::DaemonOptions options;
  nashd::CommandLine command_line(
      "nashd",
      "One player's daemon. It seeks the game's Nash equilibrium with its "
      "peers,\n"
      "from measurements of its own cost, and serves its status until it is "
      "ended.",
      "  nashd --game examples/hvac.yaml --player b1\n"
      "  grpcurl -plaintext 127.0.0.1:7101 nashd.v1.Agent/GetStatus");
  command_line
      .Required("--game", "FILE", flags.game,
                "The game file; only this player's cost is read")
      .Required("--player", "NAME", flags.player, "Who this daemon is")
      .Optional("--listen", "ADDR", options.exposure.listen,
                "HOST:PORT to serve on; by default the player's address")
      .Optional("--coordinator", "ADDR", options.coordinator,
                "A coordinator to report to and take games from; the file then "
                "needs only this player's entry")
      .Optional("--state-dir", "DIR", options.state_dir,
                "Keep a journal here, and resume from it after a crash")
      .Optional("--http", "ADDR", options.exposure.http,
                "HOST:PORT for /metrics")
      .Optional("--tls-dir", "DIR", options.exposure.tls_dir,
                "Use mutual TLS, with this folder from nashctl certs")
      .Switch("--insecure", options.exposure.insecure,
              "Allow serving beyond loopback without TLS")
      .Optional("--log-level", "LEVEL", flags.log_level,
                "debug, info (default), warning, error or off")
      .Switch("--setup-on-stdin", flags.setup_on_stdin, "");
  if (const auto exit_code = command_line.Parse(argc, argv)) return *exit_code;
  // The name of a systemd instance has \xNN for spaces and all but ASCII.
  if (std::string name; absl::CUnescape(flags.player, &name))
    flags.player = name;
  nashd::Exit(nashd::Conclude("nashd", nashd::Run(flags, options)));
}
