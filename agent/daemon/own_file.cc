#include "agent/daemon/own_file.h"

#include "agent/base/text.h"
#include "agent/cost/meter.h"
#include "agent/cost/plans.h"
#include "agent/file/game_file.h"
#include "agent/formula/syntax.h"
#include "agent/game/address.h"
#include "agent/game/agreement.h"
#include "agent/game/build_game.h"
#include "agent/game/fault.h"
#include "agent/game/lineup.h"

namespace nashd {
namespace {

bool LacksAddress(const v1::Player& entry) {
  return entry.address().empty() && !entry.unreachable();
}

absl::Status RequireAddress(const GameFile& file, int player,
                            const char* reason) {
  const v1::Player& entry = file.spec.players(player);
  if (!LacksAddress(entry)) return absl::OkStatus();
  return file.Locate(
      FaultAt(ItemKey("players", player), "player '", entry.name(),
              "' needs an address, such as 127.0.0.1:7101, ", reason));
}

absl::Status CheckGameToPlay(const GameFile& file, int self,
                             const local::Cost& cost) {
  v1::Assignment assignment;
  *assignment.mutable_game() = file.spec;
  const bool is_whole = !StatedActions(assignment).empty();
  if (is_whole) {
    ASSIGN_OR_RETURN(const auto game, file.Build());
    RETURN_IF_ERROR(Meter::Check(*game, self, cost));
  } else {
    RETURN_IF_ERROR(file.Locate(CheckRoster(file.spec)));
  }
  ASSIGN_OR_RETURN(const Lineup outline, BuildOutline(assignment));
  for (const int to : outline.whole->graph.out[self])
    RETURN_IF_ERROR(RequireAddress(file, to, "since this player sends to it"));
  for (const int from : outline.whole->graph.in[self]) {
    if (file.spec.players(self).unreachable())
      RETURN_IF_ERROR(
          RequireAddress(file, from, "since this player must dial it"));
  }
  return absl::OkStatus();
}

// A formula may name players whose actions are not known yet.
absl::Status CheckOwnEntry(const GameFile& file, int self,
                           const local::Cost& cost) {
  const auto player =
      BuildPlayer(file.spec.players(self), ItemKey("players", self));
  RETURN_IF_ERROR(file.Locate(player.status()));
  RETURN_IF_ERROR(BuildPlans(*player, cost).status());
  if (cost.backend() != local::Cost::BACKEND_EXPRESSION)
    return absl::OkStatus();
  return Within(cost.origin() + ": cost.expression",
                Syntax::Parse(cost.target(0)).status());
}

absl::StatusOr<local::Setup> SetupIn(const GameFile& file,
                                     const std::string& player) {
  ASSIGN_OR_RETURN(const int self, file.IndexOf(player));
  local::Setup setup;
  ASSIGN_OR_RETURN(*setup.mutable_cost(), file.CostOf(self));
  RETURN_IF_ERROR(CheckOwnEntry(file, self, setup.cost()));
  *setup.mutable_game() = file.spec;
  setup.set_player(player);
  return setup;
}

// All that is not read again.
std::string SettingsOf(v1::Game spec) {
  spec.clear_name();
  for (v1::Player& player : *spec.mutable_players()) {
    player.clear_action();
    player.clear_address();
  }
  return spec.SerializeAsString();
}

}  // namespace

bool OwnFile::AwaitsGame(const v1::Game& spec) const {
  return has_coordinator && (spec.players_size() == 1 ||
                             std::ranges::any_of(spec.players(), LacksAddress));
}

absl::StatusOr<local::Setup> OwnFile::Load() const {
  ASSIGN_OR_RETURN(GameFile file, GameFile::Read(path, Secrets::Of(player)));
  ASSIGN_OR_RETURN(const int self, file.IndexOf(player));
  RETURN_IF_ERROR(file.CostOf(self).status());
  if (listen.empty()) {
    RETURN_IF_ERROR(RequireAddress(file, self, "unless --listen is given"));
  } else {
    ASSIGN_OR_RETURN(const Address address, Address::Parse(listen));
    if (LacksAddress(file.spec.players(self)) && !address.IsWildcard())
      file.spec.mutable_players(self)->set_address(listen);
  }
  if (has_coordinator)
    RETURN_IF_ERROR(
        RequireAddress(file, self, "to register with the coordinator"));
  if (!AwaitsGame(file.spec))
    RETURN_IF_ERROR(CheckGameToPlay(file, self, file.costs[self]));
  return SetupIn(file, player);
}

local::Reading OwnFile::ReadAgain(const v1::Game& spec) const {
  const absl::StatusOr<GameFile> file =
      GameFile::Read(path, Secrets::Of(player));
  const absl::StatusOr<local::Setup> setup =
      file.ok() ? SetupIn(*file, player) : file.status();
  local::Reading reading;
  if (!setup.ok()) {
    reading.set_problem(Printable(setup.status().message(), 2000));
    return reading;
  }
  reading = ReadingOf(*setup);
  if (!AwaitsGame(spec) && SettingsOf(setup->game()) != SettingsOf(spec)) {
    reading.set_problem(Printable(path, 1000) +
                        " has other players or settings than it started with, "
                        "but only its own entry is read again; apply the new "
                        "game, or restart all daemons with it");
  }
  return reading;
}

const v1::Player& OwnPlayer(const local::Setup& setup) {
  return *std::ranges::find(setup.game().players(), setup.player(),
                            &v1::Player::name);
}

local::Reading ReadingOf(const local::Setup& setup) {
  local::Reading reading;
  *reading.mutable_entry()->mutable_action() = OwnPlayer(setup).action();
  *reading.mutable_entry()->mutable_cost() = setup.cost();
  for (const v1::Player& other : setup.game().players()) {
    if (other.name() == setup.player() || !other.has_action()) continue;
    const uint32_t digest = ActionAspect(other.action()).digest();
    // An invalid edit in a file that all share is its own player's problem.
    if (digest == 0) continue;
    v1::Hello::Aspect& claim = *reading.add_claims();
    claim.set_name(other.name());
    claim.set_digest(digest);
  }
  return reading;
}

}  // namespace nashd
