#include "agent/compat/auction_planner.h"

#include <algorithm>

#include "agent/game/market.h"
#include "agent/seek/saved.h"

namespace nashd {

void AuctionPlanner::Open(Phase phase) {
  phase_ = phase;
  const bool is_nearest =
      phase == Phase::kApproaching || phase == Phase::kPolishing;
  auction_.Open(
      {ToVector(swept_.plan.profile),
       ToVector(swept_.plan.prices) * (is_nearest ? 0 : 1)},
      units_,
      phase == Phase::kCoupled ? fit_.Fit(game_, units_) : Interaction(),
      is_nearest);
}

void AuctionPlanner::PlanNearest(const Profile& profile) {
  swept_.plan = {.profile = profile,
                 .prices = std::vector<double>(game_.limits.size(), 0)};
  units_ = UnitsAround(game_, profile, NearestWithinLimits(game_, profile));
  Open(Phase::kApproaching);
}

void AuctionPlanner::PlanAfter(const v1::Directive& sweep, Reports reports) {
  swept_ = Swept::Of(game_, sweep, reports);
  units_ = UnitsAround(game_, swept_.plan.profile, ReportedActions(reports));
  fit_.Observe(sweep, reports);
  Open(Phase::kCoupled);
}

std::optional<Plan> AuctionPlanner::Take(Reports quotes,
                                         std::vector<std::string>& /*trace*/) {
  const Auction::Outcome outcome = auction_.Take(quotes);
  if (outcome == Auction::Outcome::kOpen) return std::nullopt;
  if (phase_ == Phase::kApproaching || phase_ == Phase::kPolishing) {
    swept_.plan.profile = ToList(auction_.result().profile);
    return swept_.plan;
  }
  if (outcome == Auction::Outcome::kFailed) {
    swept_.plan.step = HUGE_VAL;
    if (phase_ == Phase::kUncoupled) return swept_.plan;
    // What is known of the interaction may not be monotone yet. Plain best
    // replies always clear, and the move to them teaches more of it.
    Open(Phase::kUncoupled);
    return std::nullopt;
  }
  swept_.MoveTo(game_, ToList(auction_.result().profile));
  swept_.plan.prices = ToList(auction_.result().prices);
  if (outcome == Auction::Outcome::kCleared) return swept_.plan;
  if (outcome == Auction::Outcome::kApproached)
    swept_.plan.step = std::max(swept_.plan.step, swept_.plan.residual);
  Open(Phase::kPolishing);
  return std::nullopt;
}

void AuctionPlanner::Ask(v1::Directive& directive) const {
  directive.set_task(v1::Directive::TASK_QUOTE);
  *directive.mutable_auction() = auction_.Question();
}

bool AuctionPlanner::AreAnswers(Reports reports) const {
  return std::ranges::all_of(reports, &v1::Report::has_quote);
}

std::string AuctionPlanner::Save() const {
  return ToBytes(fit_, auction_, swept_, units_, phase_);
}

bool AuctionPlanner::Load(const std::string& saved) {
  return FromBytes(saved, fit_, auction_, swept_, units_, phase_);
}

}  // namespace nashd
