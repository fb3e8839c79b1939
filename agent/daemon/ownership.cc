#include "agent/daemon/ownership.h"

#include <filesystem>

#include "agent/base/text.h"
#include "agent/game/agreement.h"
#include "agent/game/build_game.h"
#include "agent/node/node.h"

namespace nashd {
namespace {

absl::StatusOr<std::vector<local::Record>> StoredRecords(
    const std::string& state_dir) {
  ASSIGN_OR_RETURN(auto disk, Disk::Open(state_dir, kAgentJournal));
  ASSIGN_OR_RETURN(const auto journal, Journal::Open(std::move(disk)));
  return RecoveredRecords(*journal);
}

}  // namespace

absl::StatusOr<local::Owner> OwnerOf(const local::Setup& setup, bool has_game) {
  local::Owner owner;
  owner.set_player(setup.player());
  *owner.mutable_file() = setup.game();
  if (!has_game) return owner;
  if (const auto game = BuildGame(setup.game()); game.ok()) {
    *owner.mutable_file_aspects() = AspectsOf(**game);
    return owner;
  }
  v1::Assignment assignment;
  *assignment.mutable_game() = setup.game();
  ASSIGN_OR_RETURN(const Lineup outline, BuildOutline(assignment));
  *owner.mutable_file_aspects() = AspectsOfOutline(*outline.whole);
  return owner;
}

absl::Status CheckOwner(const local::Owner& stored, const local::Owner& own) {
  if (stored.player() != own.player()) {
    return Failure("it holds the state of player '",
                   Printable(stored.player(), 80), "'");
  }
  // A daemon that took its games from a coordinator had none in its file.
  if (stored.file_aspects().empty()) return absl::OkStatus();
  const std::string what =
      DisagreementInOutline(stored.file_aspects(), own.file_aspects());
  return what.empty()
             ? absl::OkStatus()
             : Failure("it holds the state of another game, which differs in ",
                       what);
}

std::optional<local::Setup> LastGoodSetup(const std::string& state_dir,
                                          const std::string& player) {
  std::error_code ignored;
  if (state_dir.empty() ||
      !std::filesystem::exists(state_dir + "/" + kAgentJournal, ignored))
    return std::nullopt;
  const auto records = StoredRecords(state_dir);
  if (!records.ok() || records->empty()) return std::nullopt;
  const local::Checkpoint& checkpoint = records->front().checkpoint();
  local::Setup setup;
  *setup.mutable_game() = checkpoint.owner().file();
  auto& players = *setup.mutable_game()->mutable_players();
  const auto own = std::ranges::find(players, player, &v1::Player::name);
  if (checkpoint.owner().player() != player || own == players.end() ||
      !checkpoint.entry().has_good())
    return std::nullopt;
  setup.set_player(player);
  *own->mutable_action() = checkpoint.entry().good().action();
  *setup.mutable_cost() = checkpoint.entry().good().cost();
  return setup;
}

}  // namespace nashd
