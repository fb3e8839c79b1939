#ifndef AGENT_COMPAT_AUCTION_H_
#define AGENT_COMPAT_AUCTION_H_

#include "agent/compat/newton_step.h"

namespace nashd {

// Finds the equilibrium of the players' private models, with prices that clear
// the shared limits, in rounds of quotes that cost no measurements.
//
// Replies are piecewise linear, so semismooth Newton steps end exactly once
// they are on the right pieces. To get there, they solve a sequence of stages
// that are damped towards the last one's solution: the proximal method of
// multipliers (Rockafellar, 1976), which converges in any monotone game.
class Auction {
 public:
  enum class Outcome {
    kOpen,
    kCleared,
    // The limits are met to nine digits, but not up to rounding.
    kNearlyCleared,
    // A stage with little damping was solved, but not the last one.
    kApproached,
    kFailed,
  };

  // `game` must outlive this object.
  explicit Auction(const Game& game) : game_(game) {}

  // `interaction` describes moves from `start`. If `is_nearest`, each player's
  // cost is instead the distance that it moves. `units` are distances of the
  // size that matters, one for each component.
  void Open(Trial start, Vector units, Interaction interaction,
            bool is_nearest);
  v1::Auction Question() const;
  // All reports must have a quote.
  Outcome Take(Reports quotes);

  // The last stage's solution, in which each action is in its player's own set.
  const Trial& result() const { return center_; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(origin_, units_, interaction_, is_nearest_, center_, damping_,
            price_damping_, trial_, step_, search_, residual_, newton_steps_,
            rounds_, last_stages_, easing_, solved_damping_);
  }

 private:
  // By row of the limits: how far the use falls per unit of price if nothing
  // holds the players, and a use of the size that matters.
  struct RowScales {
    Vector compliance, units;
  };

  // For the part of a Newton step to take.
  struct Search {
    template <typename Archive>
    void serialize(Archive& archive) {
      archive(length, too_short, too_long, probes);
    }

    double length = 1, too_short = 0, too_long = 1;
    int probes = 0;
  };

  RowScales ScaleRows(Reports quotes) const;
  // How far the trial is from solving the stage, in units.
  Vector Residual(const Vector& replies, const RowScales& rows) const;
  // Moves the trial along the last Newton step, unless it will do as it is.
  bool ProbeAgain(const Vector& residual);
  Outcome EndStage(const Vector& replies, const RowScales& rows);
  Outcome Retreat();
  Outcome GiveUp() const;
  void BeginStage(double damping);

  const Game& game_;
  Vector origin_, units_;
  Interaction interaction_;
  bool is_nearest_ = false;

  Trial center_;
  double damping_ = 0, price_damping_ = 0;
  // What is being quoted on: `search_.length` times the last Newton step from
  // where that began, with `residual_`.
  Trial trial_, step_;
  Search search_;
  Vector residual_;
  int newton_steps_ = 0, rounds_ = 0, last_stages_ = 0;
  // By which a solved stage divides the damping.
  double easing_ = 0;
  // Of the last stage that was solved.
  double solved_damping_ = 0;
};

}  // namespace nashd

#endif  // AGENT_COMPAT_AUCTION_H_
