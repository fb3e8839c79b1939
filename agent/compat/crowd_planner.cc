#include "agent/compat/crowd_planner.h"

#include <algorithm>

#include "agent/seek/saved.h"
#include "agent/seek/swept.h"

namespace nashd {
namespace {

// The first stage's damping, per relative distance to the replies.
constexpr double kDampingPerResidual = 0.3;

}  // namespace

void CrowdAuctionPlanner::OpenNearest() {
  is_nearest_ = true;
  auction_.Open(ToVector(plan_.profile), Vector::Zero(std::ssize(game_.limits)),
                0, CrowdAuction::Goal::kNearest);
}

void CrowdAuctionPlanner::PlanNearest(const Profile& readings) {
  plan_ = {.profile = readings};
  OpenNearest();
}

void CrowdAuctionPlanner::PlanAfter(const v1::Directive& sweep,
                                    Reports reports) {
  plan_ = Swept::Of(game_, sweep, reports).plan;
  is_nearest_ = false;
  // Until the total has moved once, nobody knows its effect. Without it, like
  // players all jump to one component, and no price divides them.
  auction_.Open(ToVector(plan_.profile), ToVector(plan_.prices),
                kDampingPerResidual * std::min(plan_.merit, 1.0),
                sweep.round() == 0 ? CrowdAuction::Goal::kFirstStage
                                   : CrowdAuction::Goal::kEquilibrium);
}

void CrowdAuctionPlanner::Ask(v1::Directive& directive) const {
  directive.set_task(v1::Directive::TASK_QUOTE);
  *directive.mutable_crowd()->mutable_question() = auction_.Question();
}

std::optional<Plan> CrowdAuctionPlanner::Take(
    Reports quotes, std::vector<std::string>& /*trace*/) {
  const CrowdAuction::Outcome outcome = auction_.Take(quotes[0]->tally());
  has_recentered_ = auction_.has_recentered();
  if (outcome == CrowdAuction::Outcome::kOpen) return std::nullopt;
  plan_.profile = ToList(auction_.readings());
  if (is_nearest_) return plan_;
  plan_.prices = ToList(auction_.prices());
  plan_.step = outcome == CrowdAuction::Outcome::kCleared ? auction_.step()
               : outcome == CrowdAuction::Outcome::kApproached
                   ? std::max(auction_.step(), plan_.residual)
                   : HUGE_VAL;
  if (AreMetUpToRounding(game_.crowd->limits, plan_.profile)) return plan_;
  OpenNearest();
  return std::nullopt;
}

std::string CrowdAuctionPlanner::Save() const {
  return ToBytes(auction_, plan_, is_nearest_);
}

bool CrowdAuctionPlanner::Load(const std::string& saved) {
  return FromBytes(saved, auction_, plan_, is_nearest_);
}

}  // namespace nashd
