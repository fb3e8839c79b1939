
#include <iostream>

#include "agent/base/cancellation.h"
#include "agent/cost/constraints.h"
#include "agent/cost/meter.h"
#include "agent/daemon/daemon.h"
#include "agent/file/game_file.h"
#include "agent/formula/syntax.h"
#include "agent/game/address.h"
#include "agent/game/build_game.h"
#include "agent/game/fault.h"
#include "agent/net/channel.h"
#include "agent/program/command_line.h"
#include "agent/program/log.h"

namespace nashd {
namespace {

struct Flags {
  std::string game, player, log_level = "info";
  bool setup_on_stdin = false;
};

absl::Status RequireAddress(const GameFile& file, int player,
                            const char* reason) {
  const v1::Player& entry = file.spec.players(player);
  if (!entry.address().empty()) return absl::OkStatus();
  return file.Locate(
      FaultAt(ItemKey("players", player), "player '", entry.name(),
              "' needs an address, such as 127.0.0.1:7101, ", reason));
}

absl::Status CheckWholeGame(const GameFile& file, int self,
                            const local::Cost& cost) {
  ASSIGN_OR_RETURN(const auto game, file.Build());
  RETURN_IF_ERROR(Meter::Check(*game, self, cost));
  for (const int to : game->graph.out[self]) {
    RETURN_IF_ERROR(RequireAddress(file, to, "since this player sends to it"));
  }
  return absl::OkStatus();
}

// A formula may name players that only the coordinator knows of.
absl::Status CheckOwnEntry(const GameFile& file, int self,
                           const local::Cost& cost) {
  const auto player =
      BuildPlayer(file.spec.players(self), ItemKey("players", self));
  RETURN_IF_ERROR(file.Locate(player.status()));
  RETURN_IF_ERROR(BuildConstraints(*player, cost).status());
  if (cost.backend() != local::Cost::BACKEND_EXPRESSION)
    return absl::OkStatus();
  return Within(cost.origin() + ": cost.expression",
                Syntax::Parse(cost.target(0)).status());
}

absl::Status LoadFile(const Flags& flags, DaemonOptions& options) {
  ASSIGN_OR_RETURN(GameFile file,
                   GameFile::Read(flags.game, Secrets::Of(flags.player)));
  ASSIGN_OR_RETURN(const int self, file.IndexOf(flags.player));
  ASSIGN_OR_RETURN(const local::Cost cost, file.CostOf(self));
  v1::Player& own = *file.spec.mutable_players(self);
  if (options.exposure.listen.empty()) {
    RETURN_IF_ERROR(RequireAddress(file, self, "unless --listen is given"));
    options.exposure.listen = own.address();
  } else {
    ASSIGN_OR_RETURN(const Address listen,
                     Address::Parse(options.exposure.listen));
    if (own.address().empty() && !listen.IsWildcard())
      own.set_address(options.exposure.listen);
  }
  if (!options.coordinator.empty()) {
    RETURN_IF_ERROR(
        RequireAddress(file, self, "to register with the coordinator"));
    options.awaits_game =
        file.spec.players_size() == 1 ||
        std::ranges::any_of(file.spec.players(), [](auto& entry) {
          return entry.address().empty() || !entry.has_action();
        });
  }
  RETURN_IF_ERROR(options.awaits_game ? CheckOwnEntry(file, self, cost)
                                      : CheckWholeGame(file, self, cost));
  *options.setup.mutable_game() = file.spec;
  *options.setup.mutable_cost() = cost;
  options.setup.set_player(flags.player);
  return absl::OkStatus();
}

absl::Status Run(const Flags& flags, DaemonOptions& options) {
  RETURN_IF_ERROR(StartLogging(flags.player, flags.log_level));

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

}  // namespace
}  // namespace nashd

int main(int argc, char** argv) {
  nashd::BlockExitSignals();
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
  nashd::Exit(nashd::Conclude("nashd", nashd::Run(flags, options)));
}
