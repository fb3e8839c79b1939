#include "coordinator/roster/revisions.h"

#include <algorithm>

#include "agent/base/text.h"
#include "agent/game/agreement.h"
#include "agent/game/build_game.h"

namespace nashd {
namespace {

constexpr uint32_t kMaxRevision = 2'000'000'000;

bool HaveOneShape(const v1::Player& a, const v1::Player& b) {
  return a.name() == b.name() && a.address() == b.address() &&
         a.unreachable() == b.unreachable() &&
         (!a.has_action() ||
          (a.action().min_size() == b.action().min_size() &&
           a.action().is_vector() == b.action().is_vector()));
}

absl::StatusOr<uint32_t> DigestOfOutline(const v1::Assignment& assignment) {
  ASSIGN_OR_RETURN(const Lineup outline, BuildOutline(assignment));
  uint32_t digest = 0;
  for (const v1::Hello::Aspect& aspect : AspectsOfOutline(*outline.whole))
    digest = Crc32(aspect.SerializeAsString(), digest);
  return digest;
}

std::string AbsenceText(v1::Assignment assignment) {
  assignment.clear_game();
  return assignment.SerializeAsString();
}

}  // namespace

absl::Status Revisions::Register(const v1::Registration& registration) {
  const v1::Player& player = registration.player();
  RETURN_IF_ERROR(BuildPlayer(player, "").status());
  if (player.address().empty() && !player.unreachable())
    return BadInput("a registration needs an address");
  if (registered_.size() >= kMaxPlayers &&
      !registered_.contains(player.name())) {
    return absl::ResourceExhaustedError("too many players have registered");
  }
  const v1::Assignment& theirs = registration.current();
  if (theirs.revision() > std::max(kMaxRevision, current_.revision()))
    return BadInput("the revision is absurd");
  const uint32_t before = current_.revision();
  if (theirs.has_game()) RETURN_IF_ERROR(HearClaim(player.name(), theirs));
  of_first_release_.erase(player.name());
  if (!registration.answers_roll_calls())
    of_first_release_.insert(player.name());
  // A later registration on a stream says nothing of its game.
  const bool lacks_game =
      !theirs.has_game() &&
      (registration.has_current() || !registration.answers_roll_calls());
  const v1::Player* known = Registered(player.name());
  const bool is_news = known == nullptr || lacks_game || is_pending_ ||
                       before != current_.revision() ||
                       !HaveOneShape(*known, player) ||
                       HasFirstRelease(roster_);
  registered_[player.name()] = player;
  is_game_awaited_ = is_game_awaited_ || lacks_game;
  if (is_news || is_of_own_files()) Reconcile();
  if (is_only_outline_) BuildLineupToShow();
  return absl::OkStatus();
}

absl::Status Revisions::HearClaim(const std::string& player,
                                  const v1::Assignment& theirs) {
  if (theirs.revision() == 0 || theirs.of_own_files())
    return Watch(player, theirs);
  if (theirs.revision() < current_.revision() ||
      theirs.SerializeAsString() == current_.SerializeAsString())
    return absl::OkStatus();
  RETURN_IF_ERROR(BuildOutline(theirs).status());
  // Two games under one number: a higher one brings everyone together again.
  const bool clashes = theirs.revision() == current_.revision();
  Adopt(theirs);
  if (clashes) current_.set_revision(theirs.revision() + 1);
  if (trusts_claims_) PresumeRegistered(theirs);
  Reconcile();
  return absl::OkStatus();
}

absl::Status Revisions::Watch(const std::string& player,
                              const v1::Assignment& theirs) {
  ASSIGN_OR_RETURN(const uint32_t digest, DigestOfOutline(theirs));
  file_digests_[player] = digest;
  if (!is_of_own_files()) {
    // The applied game must outbid it.
    if (theirs.revision() >= current_.revision())
      current_.set_revision(theirs.revision() + 1);
    return absl::OkStatus();
  }
  v1::Assignment next = theirs;
  if (digest != watched_digest_) {
    // A file that nobody else shares may be one that the operator has dropped.
    if (std::ranges::any_of(file_digests_, [&](const auto& other) {
          return other.second == watched_digest_;
        }))
      return absl::OkStatus();
    if (current_.revision() > 0) next.clear_absent();
  } else if (theirs.revision() <= current_.revision()) {
    *next.mutable_absent() = current_.absent();
  }
  const bool clashes = theirs.revision() == current_.revision() &&
                       AbsenceText(theirs) != AbsenceText(current_);
  next.set_revision(
      std::max(theirs.revision(), current_.revision()) +
      (clashes || (digest != watched_digest_ && current_.revision() > 0) ? 1
                                                                         : 0));
  next.set_of_own_files(next.revision() > 0);
  watched_digest_ = digest;
  Adopt(next);
  return absl::OkStatus();
}

// If another game has been applied, Reconcile then outbids this one.
void Revisions::Adopt(const v1::Assignment& theirs) {
  current_ = theirs;
  // A game from the agents' files is only watched.
  if (!is_applied_ && !is_of_own_files()) roster_ = theirs.game();
  BuildLineupToShow();
}

void Revisions::BuildLineupToShow() {
  v1::Assignment filled = current_;
  *filled.mutable_game() = WithRegisteredPlayers(current_.game());
  absl::StatusOr<Lineup> lineup = Failure("an action is unknown");
  for (const ActionSets& actions :
       {StatedActions(current_), StatedActions(filled)}) {
    if (!lineup.ok() && !actions.empty())
      lineup = BuildLineup(current_, actions);
  }
  is_only_outline_ = !lineup.ok();
  if (is_only_outline_) lineup = BuildOutline(current_);
  if (lineup.ok()) lineup_ = *std::move(lineup);
}

void Revisions::PresumeRegistered(const v1::Assignment& assignment) {
  if (assignment.revision() == 0 || assignment.of_own_files()) return;
  for (const v1::Player& player : assignment.game().players()) {
    registered_.emplace(player.name(), player);
  }
}

absl::StatusOr<v1::ApplyReply> Revisions::Apply(const v1::Game& roster,
                                                bool is_stuck) {
  const v1::Game filled = WithRegisteredPlayers(roster);
  RETURN_IF_ERROR(CheckRoster(filled));
  const bool was_pending = is_pending_;
  const bool is_repeat = filled.SerializeAsString() ==
                         WithRegisteredPlayers(roster_).SerializeAsString();
  const uint32_t before = current_.revision();
  roster_ = roster;
  is_applied_ = true;
  Reconcile(is_stuck && is_of_own_files());
  v1::ApplyReply reply;
  reply.set_changed(current_.revision() != before ||
                    ((is_pending_ || was_pending) && !is_repeat));
  reply.set_revision(current_.revision());
  for (const std::string& name : Missing()) reply.add_missing(name);
  for (int i = 0; i < roster.players_size(); ++i) {
    const v1::Player& given = roster.players(i);
    if (given.has_action() &&
        ActionAspect(given.action()).digest() !=
            ActionAspect(filled.players(i).action()).digest())
      reply.add_overruled(given.name());
  }
  return reply;
}

absl::Status Revisions::SetAbsent(const Absentees& absent) {
  v1::Assignment next = current_;
  *next.mutable_absent() = absent;
  next.set_of_own_files(is_of_own_files());
  next.set_revision(current_.revision() + 1);
  RETURN_IF_ERROR(BuildOutline(next).status());
  current_ = std::move(next);
  BuildLineupToShow();
  return absl::OkStatus();
}

local::CoordinatorState Revisions::Save() const {
  local::CoordinatorState state;
  if (is_applied_) *state.mutable_applied() = roster_;
  *state.mutable_current() = current_;
  return state;
}

absl::Status Revisions::Restore(const local::CoordinatorState& state) {
  if (state.current().has_game()) {
    ASSIGN_OR_RETURN(watched_digest_, DigestOfOutline(state.current()));
    Adopt(state.current());
    PresumeRegistered(state.current());
  }
  is_applied_ = state.has_applied();
  if (is_applied_) roster_ = state.applied();
  Reconcile();
  return absl::OkStatus();
}

const v1::Player* Revisions::Registered(const std::string& player) const {
  const auto found = registered_.find(player);
  return found == registered_.end() ? nullptr : &found->second;
}

bool Revisions::HasFirstRelease(const v1::Game& game) const {
  return !of_first_release_.empty() &&
         std::ranges::any_of(game.players(), [&](const v1::Player& player) {
           return of_first_release_.contains(player.name());
         });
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
    if (const v1::Player* registered = Registered(player.name()))
      player = *registered;
  }
  return roster;
}

bool Revisions::IsCurrent(const v1::Game& spec, const Game& game) const {
  const v1::Game& played = current_.game();
  if (played.name() != spec.name() ||
      !std::ranges::equal(played.players(), spec.players(), HaveOneShape))
    return false;
  const auto same =
      BuildGame(HasFirstRelease(spec) ? played : WithRegisteredPlayers(played));
  return same.ok() && Disagreement(AspectsOf(**same), AspectsOf(game)).empty();
}

void Revisions::Reconcile(bool must_issue) {
  problem_.clear();
  is_pending_ = !roster_.players().empty();
  if (!is_pending_ || !Missing().empty()) return;
  v1::Assignment next;
  *next.mutable_game() = WithRegisteredPlayers(roster_);
  const auto game = BuildGame(next.game());
  if (!game.ok()) {
    problem_ = MessageOf(game.status());
    return;
  }
  is_pending_ = false;
  if (!must_issue && !(is_of_own_files() && is_game_awaited_) &&
      IsCurrent(next.game(), **game))
    return;
  for (const v1::Assignment::Absentee& absentee : current_.absent()) {
    if ((*game)->Find(absentee.player())) *next.add_absent() = absentee;
  }
  // The new game may have no way to go on without them.
  if (!BuildOutline(next).ok()) next.clear_absent();
  next.set_revision(current_.revision() + 1);
  current_ = std::move(next);
  BuildLineupToShow();
}

}  // namespace nashd
