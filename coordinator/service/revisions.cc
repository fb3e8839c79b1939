#include "coordinator/service/revisions.h"

#include <algorithm>

#include "agent/game/agreement.h"
#include "agent/game/build_game.h"

namespace nashd {
namespace {

constexpr uint32_t kMaxRevision = 2'000'000'000;

bool AreSame(const Game& a, const Game& b) {
  return a.name == b.name &&
         std::ranges::equal(a.players, b.players, {}, &Player::address,
                            &Player::address) &&
         Disagreement(AspectsOf(a), AspectsOf(b)).empty();
}

}  // namespace

absl::Status Revisions::Register(const v1::Registration& registration) {
  const v1::Player& player = registration.player();
  RETURN_IF_ERROR(BuildPlayer(player, "").status());
  if (player.address().empty())
    return BadInput("a registration needs an address");
  if (registered_.size() >= kMaxPlayers &&
      !registered_.contains(player.name())) {
    return absl::ResourceExhaustedError("too many players have registered");
  }
  const v1::Assignment& theirs = registration.current();
  if (theirs.revision() > std::max(kMaxRevision, current_.revision()))
    return BadInput("the revision is absurd");
  if (theirs.has_game() && theirs.revision() >= current_.revision() &&
      theirs.SerializeAsString() != current_.SerializeAsString()) {
    ASSIGN_OR_RETURN(auto game, BuildGame(theirs.game()));
    Adopt(theirs, std::move(game));
    if (trusts_claims_) PresumeRegistered(theirs);
  } else if (const auto known = registered_.find(player.name());
             known != registered_.end() && theirs.has_game() &&
             known->second.SerializeAsString() == player.SerializeAsString()) {
    return absl::OkStatus();
  }
  registered_[player.name()] = player;
  is_game_awaited_ = is_game_awaited_ || !theirs.has_game();
  Reconcile();
  return absl::OkStatus();
}

// If another game has been applied, Reconcile then outbids this one.
void Revisions::Adopt(const v1::Assignment& theirs,
                      std::shared_ptr<const Game> game) {
  // Two games under one number: a higher one brings everyone together again.
  const bool clashes =
      theirs.revision() == current_.revision() && theirs.revision() > 0;
  current_ = theirs;
  if (clashes) current_.set_revision(theirs.revision() + 1);
  game_ = std::move(game);
  // A game of revision 0 is only watched.
  if (!is_applied_ && theirs.revision() > 0) roster_ = theirs.game();
}

void Revisions::PresumeRegistered(const v1::Assignment& assignment) {
  if (assignment.revision() == 0) return;
  for (const v1::Player& player : assignment.game().players()) {
    registered_.emplace(player.name(), player);
  }
}

absl::StatusOr<v1::ApplyReply> Revisions::Apply(const v1::Game& roster) {
  const v1::Game filled = WithRegisteredPlayers(roster);
  RETURN_IF_ERROR(CheckRoster(filled));
  const bool was_pending = is_pending_;
  const bool is_repeat = filled.SerializeAsString() ==
                         WithRegisteredPlayers(roster_).SerializeAsString();
  const uint32_t before = current_.revision();
  roster_ = roster;
  is_applied_ = true;
  Reconcile();
  v1::ApplyReply reply;
  reply.set_changed(current_.revision() != before ||
                    ((is_pending_ || was_pending) && !is_repeat));
  reply.set_revision(current_.revision());
  for (const std::string& name : Missing()) reply.add_missing(name);
  return reply;
}

local::CoordinatorState Revisions::Save() const {
  local::CoordinatorState state;
  if (is_applied_) *state.mutable_applied() = roster_;
  *state.mutable_current() = current_;
  return state;
}

absl::Status Revisions::Restore(const local::CoordinatorState& state) {
  if (state.current().has_game()) {
    ASSIGN_OR_RETURN(auto game, BuildGame(state.current().game()));
    Adopt(state.current(), std::move(game));
    PresumeRegistered(state.current());
  }
  is_applied_ = state.has_applied();
  if (is_applied_) roster_ = state.applied();
  Reconcile();
  return absl::OkStatus();
}

std::vector<std::string> Revisions::Missing() const {
  std::vector<std::string> missing;
  for (const v1::Player& player : roster_.players()) {
    if (!registered_.contains(player.name())) missing.push_back(player.name());
  }
  return missing;
}

v1::Game Revisions::WithRegisteredPlayers(v1::Game roster) const {
  for (v1::Player& player : *roster.mutable_players()) {
    if (const auto found = registered_.find(player.name());
        found != registered_.end()) {
      player = found->second;
    }
  }
  return roster;
}

void Revisions::Reconcile() {
  problem_.clear();
  is_pending_ = !roster_.players().empty();
  if (!is_pending_ || !Missing().empty()) return;
  v1::Game spec = WithRegisteredPlayers(roster_);
  auto game = BuildGame(spec);
  if (!game.ok()) {
    problem_ = MessageOf(game.status());
    return;
  }
  is_pending_ = false;
  const bool must_be_sent = current_.revision() == 0 && is_game_awaited_;
  if (game_ && AreSame(*game_, **game) && !must_be_sent) return;
  game_ = *std::move(game);
  *current_.mutable_game() = std::move(spec);
  current_.set_revision(current_.revision() + 1);
}

}  // namespace nashd
