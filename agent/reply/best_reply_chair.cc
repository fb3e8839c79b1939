#include "agent/reply/best_reply_chair.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "agent/game/build_limits.h"
#include "agent/verify/verification.h"

namespace nashd {
namespace {

// Noise can make the tolerance unreachable. Unless the game sets a limit, a
// player then spends about this much for each free component.
constexpr int64_t kNoiseBudget = 2900;
constexpr int kMostSamples = NoisySearch::kMostSamples;
// Convex games need up to three. Others get one more for each of a few players.
constexpr int kFailedVerifications = 12, kPlayersWithTurns = 6;
// Forgetting a wrong coupling helps at once or not at all.
constexpr int kMostStalls = 2;
// As parts of the tolerance: replies that are close, a step that confirms it,
// and noise that does not matter. They leave room for ill-conditioned games.
constexpr double kCloseResidual = 0.05, kCloseStep = 0.3, kHarmlessNoise = 0.01;
// Models of costs that are not quadratic waver by about the tolerance.
constexpr double kWaveringResidual = 2;
// More close sweeps in a row than this will not get closer.
constexpr int kMostCloseSweeps = 3;
// A verified reply this many tolerances away is followed. Models are cheap to
// settle again, so the first few times they follow from one tolerance on.
constexpr double kFarReply = 10;
constexpr int kExactingVerifications = 2;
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
      prices_.assign(reports[0]->prices().begin(), reports[0]->prices().end());
      prices_.resize(game_.limits.size(), 0);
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
    return GoOn(round, NearestWithinLimits(game_, profile), reports);
  if (DescribeExcess(game_, profile).empty())
    return GoOn(round, profile, reports);
  model_planner_.PlanNearest(profile);
  return Call(v1::Directive::TASK_QUOTE, round, profile);
}

v1::Directive BestReplyChair::AfterSweep(const v1::Directive& last,
                                         Reports reports) {
  if (std::ranges::any_of(reports, &v1::Report::stranded)) {
    model_planner_.Forget();
    if (const auto refuge = refuge_.Next(game_, last, reports))
      return Jump(last.round() + 1, *refuge, reports);
    ending_ = {"the others' actions leave a player none with a defined cost"};
    return Call(v1::Directive::TASK_VERIFY, last.round(), last.profile());
  }
  refuge_.NoteFooting(last.profile());
  if (!std::ranges::all_of(reports, [&](auto* report) {
        return has_models_ ? report->has_survey() : !report->bids().empty();
      })) {
    ending_ = LimitReached(last.round(), INT64_MAX, reports)
                  .value_or(Ending{"a player sent no reply"});
    return Call(v1::Directive::TASK_VERIFY, last.round(), last.profile());
  }
  if (!has_models_)
    return Follow(bid_planner_.Advance(last, reports), last, reports);
  model_planner_.PlanAfter(last, reports);
  return Call(v1::Directive::TASK_QUOTE, last.round(), last.profile());
}

v1::Directive BestReplyChair::AfterQuotes(const v1::Directive& last,
                                          Reports reports) {
  if (!std::ranges::all_of(reports, &v1::Report::has_quote)) {
    ending_ = {"a player sent no quote"};
    return Call(v1::Directive::TASK_VERIFY, last.round(), last.profile());
  }
  const std::optional<Plan> plan = model_planner_.Take(reports);
  if (!plan)
    return Call(v1::Directive::TASK_QUOTE, last.round(), last.profile());
  if (!model_planner_.is_planning_nearest())
    return Follow(*plan, last, reports);
  const std::string excess = DescribeExcess(game_, plan->profile);
  // After a sweep, the limits are known to leave a way.
  if (excess.empty() || last.round() > 0)
    return GoOn(last.round(), plan->profile, reports);
  return End(v1::Directive::TASK_END_STOPPED,
             Call(v1::Directive::TASK_VERIFY, last.round(), plan->profile),
             absl::StrCat("the players' own constraints leave no way to meet "
                          "the limits: the actions that come closest still "
                          "exceed ",
                          excess, ". Loosen a limit or a constraint"));
}

v1::Directive BestReplyChair::Follow(const Plan& plan,
                                     const v1::Directive& last,
                                     Reports reports) {
  const int64_t round = last.round() + 1;
  const bool is_mostly_noise = !plan.is_provisional &&
                               plan.residual < 5 * plan.noise &&
                               plan.noise > course_.noise / 3;
  course_.noise = plan.noise;
  course_.accuracy =
      std::min(1.0, std::max({3 * plan.noise, plan.residual, plan.step}));
  const bool is_fresh = std::exchange(is_fresh_, false);
  if ((is_settled_ = IsSettled(plan))) {
    // An answer that still holds is kept to the bit.
    const bool stays = is_fresh || plan.step > game_.stop.tolerance;
    if (!stays || plan.residual > game_.stop.tolerance) prices_ = plan.prices;
    return Call(v1::Directive::TASK_VERIFY, round,
                stays ? absl::MakeConstSpan(last.profile()) : plan.profile);
  }
  // A model that is wrong at its reply says nothing of how near that is.
  if (plan.is_provisional && *course_.accuracy <= game_.stop.tolerance)
    course_.accuracy.reset();
  prices_ = plan.prices;
  if (is_mostly_noise) {
    RaiseSamples(reports);
  } else if (HasStalled(plan.merit)) {
    // Sweeps are local, and verifying looks everywhere.
    model_planner_.Forget();
    if (++stalls_ > kMostStalls) ending_ = {"the best replies do not settle"};
    return Call(v1::Directive::TASK_VERIFY, round, plan.profile);
  }
  return GoOn(round, plan.profile, reports);
}

bool BestReplyChair::IsSettled(const Plan& plan) {
  const double tolerance = game_.stop.tolerance;
  if (tolerance == 0 || plan.is_provisional) return false;
  if (plan.noise > kHarmlessNoise * tolerance)
    return *course_.accuracy <= tolerance;
  // The model's step shows what a small residual hides in an ill-conditioned
  // game, but means nothing where equilibria form a continuum.
  // Conversely, the reply of a player that is all but indifferent is always
  // far.
  const bool is_close =
      std::min(plan.residual, has_models_ ? plan.step : HUGE_VAL) <=
      kCloseResidual * tolerance;
  close_sweeps_ = is_close || (has_models_ &&
                               plan.residual <= kWaveringResidual * tolerance)
                      ? close_sweeps_ + 1
                      : 0;
  return (is_close && plan.step <= kCloseStep * tolerance) ||
         close_sweeps_ > kMostCloseSweeps;
}

void BestReplyChair::RaiseSamples(Reports reports) {
  const StopRule& stop = game_.stop;
  const bool is_open_ended = stop.tolerance == 0 || stop.max_seconds;
  int64_t affordable = kMostSamples;
  for (const v1::Report* report : reports) {
    if (!report->noisy() || (is_open_ended && !stop.max_measurements)) continue;
    const int lines =
        std::max(1, game_.players[report->player()].set.Dimensions());
    const int64_t spare = stop.max_measurements.value_or(kNoiseBudget * lines) -
                          report->measurements() -
                          VerificationReserve(game_, report->player(), true);
    // Half is held back, since finer fits may call for a second, narrower
    // window.
    affordable = std::min(affordable, (spare - 16) / 2 / lines);
  }
  bid_planner_.Release();
  best_merit_ = HUGE_VAL;
  if (affordable >= samples_ * 5 / 4) {
    samples_ = static_cast<int>(affordable < int64_t{5} * samples_
                                    ? affordable
                                    : int64_t{3} * samples_);
  } else if (affordable < kMostSamples || !is_open_ended) {
    const bool is_short = affordable < kMostSamples;
    ending_ = {
        is_short && stop.max_measurements
            ? absl::StrFormat("reached stop.max_measurements (%d)",
                              *stop.max_measurements)
            : "more measurements would gain little",
        is_short && stop.max_measurements ? "raise stop.max_measurements" : ""};
  }
}

bool BestReplyChair::HasStalled(double merit) {
  if (merit < 0.8 * best_merit_) {
    best_merit_ = merit;
    sweeps_without_progress_ = 0;
  }
  const int patience = course_.noise > 0
                           ? 10 + std::min(game_.profile_size, 50)
                           : 30 + 3 * std::min(game_.profile_size, 50);
  return ++sweeps_without_progress_ >= patience && game_.stop.tolerance > 0;
}

int BestReplyChair::MostFailedVerifications() const {
  return kFailedVerifications + std::min(game_.size(), kPlayersWithTurns);
}

v1::Directive BestReplyChair::AfterVerifying(const v1::Directive& last,
                                             Reports reports) {
  const double tolerance = game_.stop.tolerance;
  const Verdict verdict = Judge(reports);
  if (verdict.not_convex.count > 0) {
    course_.not_convex = verdict.not_convex;
    course_.stepped = verdict.stepped;
  }
  // A gain within the tolerance can still be far enough away to cost digits.
  const bool is_off =
      verdict.gain.value > 0 &&
      verdict.distance.value >
          (has_models_ && failed_verifications_ < kExactingVerifications
               ? 1
               : kFarReply) *
              tolerance &&
      failed_verifications_ < kFailedVerifications && !ending_ &&
      !LimitReached(last.round(),
                    VerificationReserve(game_, verdict.distance.player, false),
                    reports);
  Profile profile(last.profile().begin(), last.profile().end());
  const std::string excess = DescribeExcess(game_, profile);
  // Sweeps go on to well within the tolerance, unless they are cut short.
  const bool is_accurate =
      is_settled_ ||
      (tolerance > 0 && course_.accuracy.value_or(1) <= tolerance);
  if (is_accurate && !is_off && verdict.DescribeGain().empty()) {
    if (excess.empty()) {
      return End(v1::Directive::TASK_END_CONVERGED, last,
                 verdict.DescribeSuccess());
    }
    if (ending_ || failed_verifications_ >= MostFailedVerifications()) {
      return End(v1::Directive::TASK_END_STOPPED, last,
                 absl::StrCat("the actions have settled, but exceed ", excess,
                              ". Loosen that limit"));
    }
  }
  if (verdict.is_unpriced() && excess.empty()) {
    unpriced_profile_ = profile;
    unpriced_prices_ = prices_;
  }
  if (!ending_) {
    ending_ = LimitReached(last.round(), verdict.is_complete ? 1 : INT64_MAX,
                           reports);
  }
  if (!ending_ && ++failed_verifications_ > MostFailedVerifications()) {
    ending_ = {verdict.gain.value > tolerance
                   ? "wherever the replies settle, someone gains by moving"
                   : "verifying again has brought no progress"};
  }
  if (ending_) return Conclude(last, verdict, reports);
  // All at once is quick; one at a time ends a dance of players who mirror each
  // other.
  for (const v1::Report* report : reports) {
    if (failed_verifications_ % 2 == 1
            ? report->check().gain() > 0
            : report->player() == verdict.gain.player) {
      std::ranges::copy(
          report->action(),
          game_.players[report->player()].MutableIn(profile).begin());
    }
  }
  return Jump(last.round(), profile, reports);
}

v1::Directive BestReplyChair::Conclude(const v1::Directive& last,
                                       const Verdict& verdict,
                                       Reports reports) {
  // Without convex costs, the start decides where the replies lead.
  if (!ending_->is_imposed && course_.not_convex.count > 0 &&
      course_.noise == 0 && !std::exchange(has_restarted_, true)) {
    Profile lowest(game_.profile_size, 0);
    for (const Player& player : game_.players)
      player.set.Project(player.MutableIn(lowest));
    ending_.reset();
    failed_verifications_ = 0;
    stalls_ = kMostStalls;
    std::ranges::fill(prices_, 0);
    return Jump(last.round(), lowest, reports);
  }
  if (!ending_->is_imposed && !verdict.is_unpriced() &&
      !unpriced_profile_.empty()) {
    prices_ = unpriced_prices_;
    is_settled_ = false;
    course_.accuracy.reset();
    return Call(v1::Directive::TASK_VERIFY, last.round(),
                std::exchange(unpriced_profile_, {}));
  }
  return End(v1::Directive::TASK_END_STOPPED, last,
             ExplainShortfall(game_, *ending_, verdict, course_));
}

v1::Directive BestReplyChair::Jump(int64_t round, const Profile& profile,
                                   Reports reports) {
  bid_planner_.Forget();
  is_settled_ = false;
  is_fresh_ = true;
  course_.accuracy.reset();
  best_merit_ = HUGE_VAL;
  close_sweeps_ = 0;
  return Approach(round, profile, reports);
}

v1::Directive BestReplyChair::GoOn(int64_t round, const Profile& profile,
                                   Reports reports) {
  constexpr int kLeastSweep = 3;
  if (const auto limit = LimitReached(round, kLeastSweep, reports))
    ending_ = limit;
  return Call(ending_ ? v1::Directive::TASK_VERIFY : v1::Directive::TASK_SWEEP,
              round, profile);
}

v1::Directive BestReplyChair::Call(v1::Directive::Task task, int64_t round,
                                   absl::Span<const double> profile) const {
  v1::Directive directive = Direct(task, round, profile);
  directive.mutable_prices()->Add(prices_.begin(), prices_.end());
  directive.set_samples(samples_);
  directive.set_wants_surveys(has_models_);
  if (task == v1::Directive::TASK_QUOTE)
    *directive.mutable_auction() = model_planner_.Question();
  if (course_.accuracy && course_.noise > 0)
    directive.set_accuracy(*course_.accuracy);
  return directive;
}

}  // namespace nashd
