#include "agent/reply/model_planner.h"

#include <algorithm>

#include "agent/game/market.h"
#include "agent/numeric/scale.h"

namespace nashd {
namespace {

// A generous range says nothing of how far a player will move.
constexpr double kUnitPerSize = 10;

}  // namespace

Vector ModelPlanner::UnitsFor(const Profile& first,
                              const Profile& second) const {
  const double typical = TypicalSize(first);
  Vector units(game_.profile_size);
  for (const Player& player : game_.players) {
    const Scale scale(player.In(first), typical);
    const double size = std::max(MaxNorm(ToVector(player.In(first))),
                                 MaxNorm(ToVector(player.In(second))));
    for (int k = 0; k < player.set.size(); ++k) {
      const double range = player.set.range(k);
      units[player.offset + k] =
          range > 0 ? std::min(range, kUnitPerSize * scale.Of(size, range))
                    : std::max(size, 1e-9);
    }
  }
  return units;
}

void ModelPlanner::Open(Phase phase) {
  phase_ = phase;
  const bool is_nearest =
      phase == Phase::kApproaching || phase == Phase::kPolishing;
  auction_.Open(
      {ToVector(plan_.profile), ToVector(plan_.prices) * (is_nearest ? 0 : 1)},
      units_,
      phase == Phase::kCoupled ? fit_.Fit(game_, units_) : Interaction(),
      is_nearest);
}

void ModelPlanner::PlanNearest(const Profile& profile) {
  plan_ = {.profile = profile,
           .prices = std::vector<double>(game_.limits.size(), 0)};
  units_ = UnitsFor(profile, NearestWithinLimits(game_, profile));
  Open(Phase::kApproaching);
}

void ModelPlanner::PlanAfter(const v1::Directive& sweep, Reports reports) {
  plan_ = {.profile = {sweep.profile().begin(), sweep.profile().end()},
           .prices = {sweep.prices().begin(), sweep.prices().end()}};
  const Profile replies = ReportedActions(reports);
  const std::vector<Scale> scales = game_.ScalesAt(plan_.profile);
  rounding_ = Vector::Zero(game_.profile_size);
  for (const v1::Report* report : reports) {
    const Player& player = game_.players[report->player()];
    plan_.is_provisional |= report->survey().provisional();
    for (const int k : player.set.FreeComponents()) {
      const int j = player.offset + k;
      const double range = player.set.range(k),
                   size = scales[report->player()].Of(plan_.profile[j], range),
                   off = std::abs(replies[j] - plan_.profile[j]),
                   error = report->survey().action_errors(k);
      if (report->noisy()) {
        plan_.noise = std::max(plan_.noise, error / 3 / size);
      } else {
        rounding_[j] = error;
      }
      plan_.residual = std::max(plan_.residual, (off - rounding_[j]) / size);
      plan_.merit = std::max(plan_.merit, off / range);
    }
  }
  units_ = UnitsFor(plan_.profile, replies);
  fit_.Observe(sweep, reports);
  Open(Phase::kCoupled);
}

std::optional<Plan> ModelPlanner::Take(Reports quotes) {
  const Auction::Outcome outcome = auction_.Take(quotes);
  if (outcome == Auction::Outcome::kOpen) return std::nullopt;
  if (phase_ == Phase::kApproaching || phase_ == Phase::kPolishing) {
    plan_.profile = ToList(auction_.result().profile);
    return plan_;
  }
  if (outcome == Auction::Outcome::kFailed) {
    plan_.step = HUGE_VAL;
    if (phase_ == Phase::kUncoupled) return plan_;
    // What is known of the interaction may not be monotone yet. Plain best
    // replies always clear, and the move to them teaches more of it.
    Open(Phase::kUncoupled);
    return std::nullopt;
  }
  Adopt(auction_.result());
  if (outcome == Auction::Outcome::kCleared) return plan_;
  if (outcome == Auction::Outcome::kApproached)
    plan_.step = std::max(plan_.step, plan_.residual);
  Open(Phase::kPolishing);
  return std::nullopt;
}

void ModelPlanner::Adopt(const Trial& equilibrium) {
  const double typical = TypicalSize(plan_.profile);
  for (const Player& player : game_.players) {
    const Scale scale(player.In(plan_.profile), typical);
    for (const int k : player.set.FreeComponents()) {
      const int j = player.offset + k;
      const double here = plan_.profile[j];
      plan_.step = std::max(
          plan_.step, (std::abs(equilibrium.profile[j] - here) - rounding_[j]) /
                          scale.Of(here, player.set.range(k)));
    }
  }
  plan_.profile = ToList(equilibrium.profile);
  plan_.prices = ToList(equilibrium.prices);
}

}  // namespace nashd
