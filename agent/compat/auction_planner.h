#ifndef AGENT_COMPAT_AUCTION_PLANNER_H_
#define AGENT_COMPAT_AUCTION_PLANNER_H_

#include <optional>

#include "agent/compat/auction.h"
#include "agent/seek/planner.h"
#include "agent/seek/swept.h"

namespace nashd {

// Plans by rounds of quotes, in a game that is no crowd.
class AuctionPlanner : public Planner {
 public:
  // `game` must outlive this object.
  explicit AuctionPlanner(const Game& game) : game_(game), auction_(game) {}

  void PlanAfter(const v1::Directive& sweep, Reports reports) override;
  void PlanNearest(const Profile& profile) override;
  void Ask(v1::Directive& directive) const override;
  bool AreAnswers(Reports reports) const override;
  std::optional<Plan> Take(Reports quotes,
                           std::vector<std::string>& trace) override;
  void Forget() override { fit_.Forget(); }
  std::string Save() const override;
  bool Load(const std::string& saved) override;

 private:
  // What the auction is for.
  enum class Phase {
    // A profile within the limits, to begin with.
    kApproaching,
    // The models' equilibrium, or failing that their best replies.
    kCoupled,
    kUncoupled,
    // Removing what little that has left of an excess.
    kPolishing,
  };

  void Open(Phase phase);

  const Game& game_;
  InteractionFit fit_;
  Auction auction_;
  Swept swept_;
  Vector units_;
  Phase phase_ = Phase::kApproaching;
};

}  // namespace nashd

#endif  // AGENT_COMPAT_AUCTION_PLANNER_H_
