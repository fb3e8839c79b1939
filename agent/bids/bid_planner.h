#ifndef AGENT_BIDS_BID_PLANNER_H_
#define AGENT_BIDS_BID_PLANNER_H_

#include <deque>
#include <vector>

#include "agent/bids/coupling_fit.h"
#include "agent/seek/chair.h"
#include "agent/seek/plan.h"

namespace nashd {

// Chooses where `best-reply` measures next when players send bids: at the
// equilibrium of a model of everyone's replies. While the model predicts badly,
// steps are damped towards plain best-reply dynamics, which converge in a
// monotone game.
class BidPlanner {
 public:
  // `game` must outlive this object.
  explicit BidPlanner(const Game& game) : game_(game) {}

  // `reports` answer `sweep`, and all have bids.
  Plan Advance(const v1::Directive& sweep, Reports reports);
  // Lifts the limit on steps; `Forget` also drops all that was learnt.
  void Release();
  void Forget();

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(history_, radius_, damping_, last_replies_, expected_replies_,
            free_steps_, shy_steps_);
  }

 private:
  void Observe(const v1::Directive& sweep, Reports reports);
  Market MakeMarket(const v1::Directive& sweep) const;
  void AdjustRadius(const Market& market, const Profile& replies);
  Market::Outcome StepWithinRadius(const Market& market,
                                   const Coupling& coupling,
                                   Market::Outcome undamped);

  void ShyAwayFromBounds(Profile& next);

  const Game& game_;
  std::deque<Observation> history_;
  // The longest step allowed, in the offers' units; 0 for any.
  double radius_ = 0;
  // Of the last step: its damping, and the replies at its two ends.
  double damping_ = 0;
  Profile last_replies_, expected_replies_;
  int free_steps_ = 0, shy_steps_ = 0;
};

}  // namespace nashd

#endif  // AGENT_BIDS_BID_PLANNER_H_
