#include "agent/seek/swept.h"

#include <algorithm>

#include "agent/numeric/scale.h"

namespace nashd {
namespace {

// A generous range says nothing of how far a player will move.
constexpr double kUnitPerSize = 10;
// Relative to the terms of a limit.
constexpr double kLimitRounding = 1e-12;

}  // namespace

bool AreMetUpToRounding(const std::vector<Limit>& limits,
                        const Profile& profile) {
  return std::ranges::all_of(limits, [&](const Limit& limit) {
    return limit.IsMet(profile, kLimitRounding);
  });
}

Vector UnitsAround(const Game& game, const Profile& first,
                   const Profile& second) {
  const double typical = TypicalSize(first);
  Vector units(game.profile_size);
  for (const Player& player : game.players) {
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

Swept Swept::Of(const Game& game, const v1::Directive& sweep, Reports reports) {
  if (game.crowd) {
    const v1::Tally::Sweep& all = reports[0]->tally().sweep();
    return {{.profile = {sweep.crowd().readings().begin(),
                         sweep.crowd().readings().end()},
             .prices = {sweep.prices().begin(), sweep.prices().end()},
             .residual = all.residual(),
             .noise = all.noise(),
             .merit = all.merit(),
             .is_provisional = all.provisional()}};
  }
  Plan plan{.profile = {sweep.profile().begin(), sweep.profile().end()},
            .prices = {sweep.prices().begin(), sweep.prices().end()}};
  const Profile replies = ReportedActions(reports);
  const std::vector<Scale> scales = game.ScalesAt(plan.profile);
  Vector rounding = Vector::Zero(game.profile_size);
  for (const v1::Report* report : reports) {
    const Player& player = game.players[report->player()];
    plan.is_provisional |= report->survey().provisional();
    for (const int k : player.set.FreeComponents()) {
      const int j = player.offset + k;
      const double range = player.set.range(k),
                   size = scales[report->player()].Of(plan.profile[j], range),
                   off = std::abs(replies[j] - plan.profile[j]),
                   error = report->survey().action_errors(k);
      if (report->noisy()) {
        plan.noise = std::max(plan.noise, error / 3 / size);
      } else {
        rounding[j] = error;
      }
      plan.residual = std::max(plan.residual, (off - rounding[j]) / size);
      plan.merit = std::max(plan.merit, off / range);
    }
  }
  return {std::move(plan), std::move(rounding)};
}

void Swept::MoveTo(const Game& game, Profile profile) {
  const double typical = TypicalSize(plan.profile);
  for (const Player& player : game.players) {
    const Scale scale(player.In(plan.profile), typical);
    for (const int k : player.set.FreeComponents()) {
      const int j = player.offset + k;
      const double here = plan.profile[j];
      plan.step =
          std::max(plan.step, (std::abs(profile[j] - here) - rounding[j]) /
                                  scale.Of(here, player.set.range(k)));
    }
  }
  plan.profile = std::move(profile);
}

}  // namespace nashd
