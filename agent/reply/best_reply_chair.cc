#include "agent/reply/best_reply_chair.h"

#include <algorithm>

#include "agent/game/build_limits.h"

namespace nashd {

v1::Directive BestReplyChair::Decide(const v1::Directive& last, int64_t round,
                                     Reports reports) {
  switch (last.task()) {
    case v1::Directive::TASK_SWEEP:
      return AfterSweep(last, reports);
    case v1::Directive::TASK_QUOTE:
    case v1::Directive::TASK_CLEAR:
      return AfterAnswers(last, reports);
    case v1::Directive::TASK_VERIFY:
      return AfterVerifying(last, reports);
    default:
      Open(reports);
      return Approach(round, ReportedActions(reports), reports);
  }
}

v1::Directive BestReplyChair::Approach(int64_t round, const Profile& profile,
                                       Reports reports) {
  if (!planner())
    return Enter(round, {NearestWithinLimits(game_, profile)}, reports);
  if (CanEnter(game_.limits, profile, round))
    return Enter(round, {profile}, reports);
  return PlanNearest(profile,
                     At(v1::Directive::TASK_UNSPECIFIED, round, profile));
}

v1::Directive BestReplyChair::AfterSweep(const v1::Directive& last,
                                         Reports reports) {
  const bool is_complete = std::ranges::all_of(reports, [&](auto* report) {
    return planner() ? report->has_survey() : !report->bids().empty();
  });
  if (auto instead = Salvage(last, is_complete, reports)) return *instead;
  footing_.assign(last.profile().begin(), last.profile().end());
  if (!planner())
    return Follow(bid_planner_.Advance(last, reports), last, reports);
  return PlanAfter(last, reports);
}

v1::Directive BestReplyChair::Land(const Leap& leap, int64_t round,
                                   const v1::Directive& last, Reports reports) {
  Profile profile(last.profile().begin(), last.profile().end());
  for (const v1::Report* report : reports) {
    if (!leap.Moves(report->player())) continue;
    const Player& player = game_.players[report->player()];
    Action suggestion(report->action().begin(), report->action().end());
    for (int j = 0; j < report->bids_size(); ++j)
      suggestion[j] = report->bids(j).aim();
    Action moved = leap.Towards(
        player.set, player.In(profile), suggestion,
        footing_.empty() ? absl::Span<const double>() : player.In(footing_));
    player.set.Project(moved);
    std::ranges::copy(moved, player.MutableIn(profile).begin());
  }
  bid_planner_.Forget();
  return Approach(round, profile, reports);
}

std::string BestReplyChair::ExcessAt(const v1::Directive& last) const {
  return DescribeExcess(game_.limits, last.profile());
}

v1::Directive BestReplyChair::At(Task task, int64_t round,
                                 absl::Span<const double> profile) const {
  v1::Directive directive = Call(task, round);
  directive.mutable_profile()->Add(profile.begin(), profile.end());
  return directive;
}

}  // namespace nashd
