#ifndef COORDINATOR_SERVICE_REVISIONS_H_
#define COORDINATOR_SERVICE_REVISIONS_H_

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "agent/base/status.h"
#include "agent/game/game.h"
#include "nashd/local/journal.pb.h"

namespace nashd {

// Decides which game is played. Registrations and the operator's game may come
// in any order: a revision is issued whenever together they make a complete
// game other than the current one. Calls that fail change nothing.
class Revisions {
 public:
  // Under TLS, what an agent claims to play must not speak for other players.
  explicit Revisions(bool trusts_claims) : trusts_claims_(trusts_claims) {}

  absl::Status Register(const v1::Registration& registration);
  absl::StatusOr<v1::ApplyReply> Apply(const v1::Game& roster);

  local::CoordinatorState Save() const;
  absl::Status Restore(const local::CoordinatorState& state);

  const v1::Assignment& current() const { return current_; }
  // Whether `current` may be handed to agents.
  bool is_trusted() const {
    return trusts_claims_ || (is_applied_ && !is_pending_);
  }
  // Null until there is a current game.
  const std::shared_ptr<const Game>& game() const { return game_; }
  // The game that is wanted but cannot start yet, or null.
  const v1::Game* pending() const { return is_pending_ ? &roster_ : nullptr; }
  // What keeps it from starting: who has not registered, or else what is wrong.
  std::vector<std::string> Missing() const;
  const std::string& problem() const { return problem_; }

 private:
  v1::Game WithRegisteredPlayers(v1::Game roster) const;
  void Adopt(const v1::Assignment& theirs, std::shared_ptr<const Game> game);
  void PresumeRegistered(const v1::Assignment& assignment);
  void Reconcile();

  bool trusts_claims_;
  std::map<std::string, v1::Player> registered_;
  // Someone has registered who has no game of its own to play.
  bool is_game_awaited_ = false;
  v1::Game roster_;
  // Otherwise the roster is only inferred from what agents are playing.
  bool is_applied_ = false;
  bool is_pending_ = false;
  std::string problem_;
  v1::Assignment current_;
  std::shared_ptr<const Game> game_;
};

}  // namespace nashd

#endif  // COORDINATOR_SERVICE_REVISIONS_H_
