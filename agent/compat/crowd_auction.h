#ifndef AGENT_COMPAT_CROWD_AUCTION_H_
#define AGENT_COMPAT_CROWD_AUCTION_H_

#include <optional>

#include "agent/game/game.h"
#include "agent/numeric/matrix.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// Finds a total and prices at which a crowd's quotes add up to that total and
// clear the limits. It sees only their sums.
//
// As in an Auction, it solves stages that are damped towards the last one's
// solution, ever less. Within a stage it takes Newton steps, which are held
// back as in the method of Levenberg and Marquardt where players reach bounds
// or kinks.
class CrowdAuction {
 public:
  enum class Goal {
    kEquilibrium,
    // Only a damped step towards it.
    kFirstStage,
    // Each player's cost is instead the distance from its center.
    kNearest,
  };
  enum class Outcome {
    kOpen,
    kCleared,
    // Stages with more damping were solved, but not the last one.
    kApproached,
    kFailed,
  };

  // `game` must outlive this object.
  explicit CrowdAuction(const Game& game) : game_(game), crowd_(*game.crowd) {}

  // `readings` are those of the players' centers.
  void Open(Vector readings, Vector prices, double damping, Goal goal);
  v1::Crowd::Question Question() const;
  // `tally` must have quotes.
  Outcome Take(const v1::Tally& tally);

  // Whether the last quotes have become the players' centers.
  bool has_recentered() const { return has_recentered_; }
  // At the centers.
  const Vector& readings() const { return readings_; }
  const Vector& prices() const { return prices_; }
  // The largest relative distance from an action to its center.
  double step() const { return step_; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(readings_, prices_, step_, has_recentered_, goal_, is_solved_,
            damping_, caution_, trial_, way_, weights_, search_.length,
            search_.low, search_.high, search_.first_slope, search_.low_slope,
            search_.high_slope, search_.probes, error_, last_move_, steps_,
            rounds_, last_stages_);
  }

 private:
  // What a tally says of the trial.
  struct Standing;
  // For the part of a Newton step to take: where the imbalance stops pointing
  // along it.
  struct Search {
    double length = 1, low = 0, high = 1;
    double first_slope = 0, low_slope = 0, high_slope = 0;
    int probes = 0;
  };

  bool is_nearest() const { return goal_ == Goal::kNearest; }
  Standing Assess(const v1::Tally& tally) const;
  void BeginStage(double damping, const Vector& total);
  Outcome EndStage(const v1::Tally& tally);
  Outcome Retreat(const v1::Tally& tally);
  // Moves the trial along the last Newton step, unless it will do as it is.
  bool ProbeAgain(const Standing& standing);
  std::optional<Vector> NewtonStep(const Standing& standing,
                                   const v1::Tally::Quotes& quotes) const;
  void MoveTrial(double part);

  const Game& game_;
  const CrowdSettings& crowd_;
  Vector readings_, prices_;
  double step_ = 0;
  Goal goal_ = Goal::kEquilibrium;
  bool has_recentered_ = false, is_solved_ = false;
  // The second is the part of the free sensitivities that a step counts on.
  double damping_ = 0, caution_ = 0;
  // The total, followed by the prices; the last step; and what makes those
  // comparable.
  Vector trial_, way_, weights_;
  Search search_;
  // Where that step began.
  double error_ = 0;
  // Of the last stage that was solved.
  double last_move_ = 0;
  int steps_ = 0, rounds_ = 0, last_stages_ = 0;
};

}  // namespace nashd

#endif  // AGENT_COMPAT_CROWD_AUCTION_H_
