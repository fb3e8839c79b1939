#ifndef COORDINATOR_ROSTER_REVISIONS_H_
#define COORDINATOR_ROSTER_REVISIONS_H_

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "agent/base/status.h"
#include "agent/game/lineup.h"
#include "nashd/local/journal.pb.h"

namespace nashd {

using Absentees = google::protobuf::RepeatedPtrField<v1::Assignment::Absentee>;

// Decides which game is played. Registrations and the operator's game may come
// in any order: a revision is issued whenever together they make a complete
// game other than the current one. New bounds make none, since agents tell each
// other of those; unless a daemon of the first release takes part. Calls that
// fail change nothing.
class Revisions {
 public:
  // Under TLS, what an agent claims to play must not speak for other players.
  explicit Revisions(bool trusts_claims) : trusts_claims_(trusts_claims) {}

  absl::Status Register(const v1::Registration& registration);
  // The agent's file no longer speaks for the game.
  void Leave(const std::string& player) { file_digests_.erase(player); }
  // With `is_stuck`, agents that play from their own files get a revision even
  // if the game seems the same, since their files may disagree.
  absl::StatusOr<v1::ApplyReply> Apply(const v1::Game& roster, bool is_stuck);
  // Issues the current game again without these.
  absl::Status SetAbsent(const Absentees& absent);

  local::CoordinatorState Save() const;
  absl::Status Restore(const local::CoordinatorState& state);

  const v1::Assignment& current() const { return current_; }
  bool is_of_own_files() const {
    return current_.revision() == 0 || current_.of_own_files();
  }
  // Whether `current` may be handed to agents.
  bool is_trusted() const {
    return trusts_claims_ || is_of_own_files() || (is_applied_ && !is_pending_);
  }
  // Empty until there is a current game. Only an outline, while some action is
  // unknown.
  const std::optional<Lineup>& lineup() const { return lineup_; }
  bool is_only_outline() const { return is_only_outline_; }
  // Null if it has not registered.
  const v1::Player* Registered(const std::string& player) const;
  bool HasFirstRelease(const v1::Game& game) const;
  // The game that is wanted but cannot start yet, or null.
  const v1::Game* pending() const { return is_pending_ ? &roster_ : nullptr; }
  // What keeps it from starting: who has not registered, or else what is wrong.
  std::vector<std::string> Missing() const;
  const std::string& problem() const { return problem_; }

 private:
  v1::Game WithRegisteredPlayers(v1::Game roster) const;
  absl::Status HearClaim(const std::string& player,
                         const v1::Assignment& theirs);
  absl::Status Watch(const std::string& player, const v1::Assignment& theirs);
  void Adopt(const v1::Assignment& theirs);
  void PresumeRegistered(const v1::Assignment& assignment);
  bool IsCurrent(const v1::Game& spec, const Game& game) const;
  void Reconcile(bool must_issue = false);
  void BuildLineupToShow();

  bool trusts_claims_;
  std::map<std::string, v1::Player> registered_;
  std::set<std::string> of_first_release_;
  // Of the games that live agents play from their own files, and of the one
  // that is watched.
  std::map<std::string, uint32_t> file_digests_;
  uint32_t watched_digest_ = 0;
  // Someone has registered who has no game of its own to play.
  bool is_game_awaited_ = false;
  v1::Game roster_;
  // Otherwise the roster is only inferred from what agents are playing.
  bool is_applied_ = false;
  bool is_pending_ = false;
  std::string problem_;
  v1::Assignment current_;
  std::optional<Lineup> lineup_;
  bool is_only_outline_ = false;
};

}  // namespace nashd

#endif  // COORDINATOR_ROSTER_REVISIONS_H_
