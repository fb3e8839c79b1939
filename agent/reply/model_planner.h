#ifndef AGENT_REPLY_MODEL_PLANNER_H_
#define AGENT_REPLY_MODEL_PLANNER_H_

#include <optional>

#include "agent/reply/auction.h"
#include "agent/reply/plan.h"

namespace nashd {

// Chooses where `best-reply` measures next when players have models: at the
// equilibrium of those, under the interaction that the sweeps have shown. It
// takes rounds of quotes to find that.
class ModelPlanner {
 public:
  // `game` must outlive this object.
  explicit ModelPlanner(const Game& game) : game_(game), auction_(game) {}

  // `reports` answer `sweep`, and all have a survey.
  void PlanAfter(const v1::Directive& sweep, Reports reports);
  // Plans instead for the nearest profile that meets the shared limits and all
  // players' own constraints, or else for one that exceeds the limits least.
  void PlanNearest(const Profile& profile);
  bool is_planning_nearest() const { return phase_ == Phase::kApproaching; }

  v1::Auction Question() const { return auction_.Question(); }
  // `quotes` answer the question. Nothing while there is another to ask.
  std::optional<Plan> Take(Reports quotes);
  void Forget() { fit_.Forget(); }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(fit_, auction_, plan_, units_, rounding_, phase_);
  }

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

  Vector UnitsFor(const Profile& first, const Profile& second) const;
  void Open(Phase phase);
  void Adopt(const Trial& equilibrium);

  const Game& game_;
  InteractionFit fit_;
  Auction auction_;
  // Until it is concluded, with the swept profile and prices.
  Plan plan_;
  // By component: a distance of the size that matters, and one that rounding
  // can explain.
  Vector units_, rounding_;
  Phase phase_ = Phase::kApproaching;
};

}  // namespace nashd

#endif  // AGENT_REPLY_MODEL_PLANNER_H_
