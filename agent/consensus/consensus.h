#ifndef AGENT_CONSENSUS_CONSENSUS_H_
#define AGENT_CONSENSUS_CONSENSUS_H_

#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "agent/consensus/oracle.h"
#include "agent/game/measurement.h"
#include "agent/game/seat.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// One player's part in Algorithm 1 of Pang and Hu. A round is Announce, Probe,
// TakeCosts, Finish. Two whole numbers ride along with the estimates, by which
// all players pause in the same round.
class Consensus {
 public:
  // The game must outlive this object.
  explicit Consensus(const Seat& seat)
      : game_(*seat.game), self_(seat.self), set_(seat.set) {}

  // Starts from the directive's profile, or goes on after a pause.
  void Resume(const v1::Directive& directive);
  // Asks all players to pause, as soon as word can have reached them.
  void ProposePause();
  // Goes on from `action` instead, while paused.
  void MoveTo(const Action& action);
  bool is_paused() const { return round_ >= pause_round_; }

  // What the out-neighbours get in this round.
  void Announce(v1::Estimate& message) const;
  // Valid until Finish.
  Request Probe();
  // If one is undefined, the action does not follow them.
  void TakeCosts(absl::Span<const double> costs);
  // Applies both update laws. `received` is in the order of the in-neighbours.
  // If no costs were taken, the action stays.
  void Finish(absl::Span<const v1::Estimate* const> received);

  int64_t round() const { return round_; }
  const Action& action() const { return action_; }
  const Profile& estimates() const { return estimates_; }
  double disagreement() const { return disagreement_; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(round_, action_, footing_, estimates_, disagreement_,
            restless_round_, patient_until_round_, pause_round_);
  }

 private:
  void UpdateEstimates(absl::Span<const v1::Estimate* const> received);
  // Returns whether the action has all but stopped moving.
  bool UpdateAction();

  const Game& game_;
  int self_;
  ActionSet set_;
  int64_t round_ = 0;
  // The paper's x_i and y^i.
  Action action_;
  Profile estimates_;
  // Where the cost was last defined; may be empty.
  Action footing_;
  double disagreement_ = 0;
  int64_t restless_round_ = 0, patient_until_round_ = 0, pause_round_ = 0;

  // Within a round.
  Profile probed_profile_;
  std::optional<OracleDraw> draw_;
  std::vector<double> gradient_;
  bool is_undefined_ = false;
};

}  // namespace nashd

#endif  // AGENT_CONSENSUS_CONSENSUS_H_
