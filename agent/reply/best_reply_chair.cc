#include "agent/reply/best_reply_chair.h"

#include <algorithm>

#include "agent/game/build_limits.h"

namespace nashd {
namespace {

// All quotes of a round reach the chair in one message, which holds 64 MiB.
constexpr int64_t kMostQuoteEntries = 6'000'000;

}  // namespace

v1::Directive BestReplyChair::Decide(const v1::Directive& last, int64_t round,
                                     Reports reports) {
  switch (last.task()) {
    case v1::Directive::TASK_SWEEP:
      return AfterSweep(last, reports);
    case v1::Directive::TASK_QUOTE:
      return AfterQuotes(last, reports);
    case v1::Directive::TASK_VERIFY:
      return AfterVerifying(last, reports);
    default:
      has_models_ = CanUseModels(reports);
      Open(reports);
      return Approach(round, ReportedActions(reports), reports);
  }
}

bool BestReplyChair::CanUseModels(Reports introductions) const {
  int64_t entries = 0;
  for (const Player& player : game_.players)
    entries += player.set.size() * (player.set.size() + 1) / 2;
  const auto count = [&](v1::Report::Modelling modelling) {
    return std::ranges::count(introductions, modelling, &v1::Report::modelling);
  };
  return count(v1::Report::MODELLING_UNABLE) == 0 &&
         count(v1::Report::MODELLING_NEEDED) > 0 &&
         entries <= kMostQuoteEntries;
}

v1::Directive BestReplyChair::Approach(int64_t round, const Profile& profile,
                                       Reports reports) {
  if (!has_models_)
    return Enter(round, {NearestWithinLimits(game_, profile)}, reports);
  if (DescribeExcess(game_.limits, profile).empty())
    return Enter(round, {profile}, reports);
  model_planner_.PlanNearest(profile);
  return At(v1::Directive::TASK_QUOTE, round, profile);
}

v1::Directive BestReplyChair::AfterSweep(const v1::Directive& last,
                                         Reports reports) {
  const bool is_complete = std::ranges::all_of(reports, [&](auto* report) {
    return has_models_ ? report->has_survey() : !report->bids().empty();
  });
  if (auto instead = Salvage(last, is_complete, reports)) return *instead;
  footing_.assign(last.profile().begin(), last.profile().end());
  if (!has_models_)
    return Follow(bid_planner_.Advance(last, reports), last, reports);
  model_planner_.PlanAfter(last, reports);
  return Stay(v1::Directive::TASK_QUOTE, last.round(), last);
}

v1::Directive BestReplyChair::AfterQuotes(const v1::Directive& last,
                                          Reports reports) {
  if (auto instead = Interrupt(
          last, std::ranges::all_of(reports, &v1::Report::has_quote), reports))
    return *instead;
  const std::optional<Plan> plan = model_planner_.Take(reports);
  if (!plan) return Stay(v1::Directive::TASK_QUOTE, last.round(), last);
  return model_planner_.is_planning_nearest()
             ? Enter(last.round(), *plan, reports)
             : Follow(*plan, last, reports);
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
    std::ranges::copy(leap.From(player.set, player.In(profile), suggestion,
                                footing_.empty() ? absl::Span<const double>()
                                                 : player.In(footing_)),
                      player.MutableIn(profile).begin());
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
  if (task == v1::Directive::TASK_QUOTE)
    *directive.mutable_auction() = model_planner_.Question();
  return directive;
}

}  // namespace nashd
