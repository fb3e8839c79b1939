#ifndef AGENT_COMPAT_CROWD_PLANNER_H_
#define AGENT_COMPAT_CROWD_PLANNER_H_

#include "agent/compat/crowd_auction.h"
#include "agent/seek/planner.h"

namespace nashd {

// Plans by rounds of quotes, in a crowd.
class CrowdAuctionPlanner : public Planner {
 public:
  // `game` must outlive this object.
  explicit CrowdAuctionPlanner(const Game& game)
      : game_(game), auction_(game) {}

  void PlanAfter(const v1::Directive& sweep, Reports reports) override;
  void PlanNearest(const Profile& readings) override;
  void Ask(v1::Directive& directive) const override;
  bool AreAnswers(Reports reports) const override {
    return reports[0]->tally().has_quotes();
  }
  std::optional<Plan> Take(Reports quotes,
                           std::vector<std::string>& trace) override;
  void Acknowledge(v1::Directive& next) const override {
    next.mutable_crowd()->set_recenter(has_recentered_);
  }
  std::string Save() const override;
  bool Load(const std::string& saved) override;

 private:
  void OpenNearest();

  const Game& game_;
  CrowdAuction auction_;
  Plan plan_;
  bool is_nearest_ = false, has_recentered_ = false;
};

}  // namespace nashd

#endif  // AGENT_COMPAT_CROWD_PLANNER_H_
