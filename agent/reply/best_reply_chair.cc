#include "agent/reply/best_reply_chair.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "agent/verify/verification.h"

namespace nashd {
namespace {

// Noise can make the tolerance unreachable. Unless the game sets a limit, a
// player then spends about this much for each free component.
constexpr int64_t kNoiseBudget = 2900;
constexpr int kMostSamples = NoisySearch::kMostSamples;
constexpr int kMostFailedVerifications = 12;
constexpr int kMostFreshStarts = 2;

}  // namespace

v1::Directive BestReplyChair::Decide(const v1::Directive& last, int64_t round,
                                     Reports reports) {
  switch (last.task()) {
    case v1::Directive::TASK_SWEEP:
      return AfterSweep(last, reports);
    case v1::Directive::TASK_VERIFY:
      return AfterVerifying(last, reports);
    default:
      prices_.assign(reports[0]->prices().begin(), reports[0]->prices().end());
      prices_.resize(game_.limits.size(), 0);
      return GoOn(round, NearestWithinLimits(game_, ReportedActions(reports)),
                  reports);
  }
}

v1::Directive BestReplyChair::AfterSweep(const v1::Directive& last,
                                         Reports reports) {
  if (std::ranges::any_of(
          reports, [](auto* report) { return report->bids().empty(); })) {
    ending_ = LimitReached(last.round(), INT64_MAX, reports)
                  .value_or("a player sent no bids");
    return Call(v1::Directive::TASK_VERIFY, last.round(), last.profile());
  }
  const int64_t round = last.round() + 1;
  const Planner::Plan plan = planner_.Advance(last, reports);
  const bool is_mostly_noise =
      plan.residual < 5 * plan.noise && plan.noise > noise_ / 3;
  noise_ = plan.noise;
  accuracy_ =
      std::min(1.0, std::max({3 * plan.noise, plan.residual, plan.step}));
  if ((is_settled_ = IsSettled(plan))) {
    // An answer that still holds is kept to the bit.
    const bool stays = round == 1 || plan.step > game_.stop.tolerance;
    if (!stays) prices_ = plan.prices;
    return Call(v1::Directive::TASK_VERIFY, round,
                stays ? absl::MakeConstSpan(last.profile()) : plan.profile);
  }
  prices_ = plan.prices;
  if (is_mostly_noise) {
    RaiseSamples(reports);
  } else {
    WatchForStall(plan.merit);
  }
  return GoOn(round, plan.profile, reports);
}

bool BestReplyChair::IsSettled(const Planner::Plan& plan) {
  const double tolerance = game_.stop.tolerance;
  if (tolerance == 0) return false;
  if (plan.noise > 0.01 * tolerance) return *accuracy_ <= tolerance;
  // The model's step shows what a small residual hides in an ill-conditioned
  // game, but means nothing where equilibria form a continuum.
  close_sweeps_ = plan.residual <= 0.05 * tolerance ? close_sweeps_ + 1 : 0;
  return close_sweeps_ > 0 &&
         (plan.step <= 0.3 * tolerance || close_sweeps_ > 3);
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
  planner_.Release();
  best_merit_ = 0;
  if (affordable >= samples_ * 5 / 4) {
    samples_ = static_cast<int>(affordable < int64_t{5} * samples_
                                    ? affordable
                                    : int64_t{3} * samples_);
  } else if (affordable < kMostSamples || !is_open_ended) {
    ending_ = stop.max_measurements && affordable < kMostSamples
                  ? absl::StrFormat("reached stop.max_measurements (%d)",
                                    *stop.max_measurements)
                  : "more measurements would gain little";
  }
}

void BestReplyChair::WatchForStall(double merit) {
  if (best_merit_ == 0 || merit < 0.8 * best_merit_) {
    best_merit_ = merit;
    sweeps_without_progress_ = 0;
  }
  const int patience = noise_ > 0 ? 10 + std::min(game_.profile_size, 50)
                                  : 30 + 3 * std::min(game_.profile_size, 50);
  if (++sweeps_without_progress_ < patience || game_.stop.tolerance == 0)
    return;
  sweeps_without_progress_ = 0;
  planner_.Forget();
  if (++fresh_starts_ > kMostFreshStarts)
    ending_ = "the best replies do not settle";
}

v1::Directive BestReplyChair::AfterVerifying(const v1::Directive& last,
                                             Reports reports) {
  const Verdict verdict = Judge(reports);
  // In a corner of a set the bids may flicker around an answer that holds. Only
  // prices need the bids; without them, verification has the last word.
  if (fresh_starts_ > kMostFreshStarts && game_.limits.empty() && noise_ == 0 &&
      verdict.distance <= 10 * game_.stop.tolerance)
    is_settled_ = true;
  // A gain within the tolerance can still be far enough away to cost digits.
  const bool is_off =
      verdict.gain > 0 && verdict.distance > 10 * game_.stop.tolerance &&
      failed_verifications_ < kMostFailedVerifications &&
      !LimitReached(last.round(),
                    VerificationReserve(game_, verdict.farthest, false),
                    reports);
  if (is_settled_ && !is_off && DescribeGain(verdict).empty()) {
    return End(v1::Directive::TASK_END_CONVERGED, last, DescribeSuccess());
  }
  if (ending_.empty()) {
    ending_ =
        LimitReached(last.round(), verdict.is_complete ? 1 : INT64_MAX, reports)
            .value_or("");
  }
  if (ending_.empty() && ++failed_verifications_ > kMostFailedVerifications) {
    ending_ = "wherever the replies settle, someone gains by moving";
  }
  if (!ending_.empty()) {
    return End(v1::Directive::TASK_END_STOPPED, last,
               ending_ + "; " + DescribeShortfall(verdict));
  }
  // All at once is quick; one at a time ends a dance of players who mirror each
  // other.
  Profile profile(last.profile().begin(), last.profile().end());
  for (const v1::Report* report : reports) {
    if (failed_verifications_ % 2 == 1 ? report->check().gain() > 0
                                       : report->player() == verdict.gainer) {
      std::ranges::copy(
          report->action(),
          game_.players[report->player()].MutableIn(profile).begin());
    }
  }
  planner_.Forget();
  is_settled_ = false;
  best_merit_ = 0;
  close_sweeps_ = 0;
  return GoOn(last.round(), NearestWithinLimits(game_, profile), reports);
}

v1::Directive BestReplyChair::GoOn(int64_t round, const Profile& profile,
                                   Reports reports) {
  constexpr int kLeastSweep = 3;
  if (const auto limit = LimitReached(round, kLeastSweep, reports))
    ending_ = *limit;
  return Call(
      ending_.empty() ? v1::Directive::TASK_SWEEP : v1::Directive::TASK_VERIFY,
      round, profile);
}

v1::Directive BestReplyChair::Call(v1::Directive::Task task, int64_t round,
                                   absl::Span<const double> profile) const {
  v1::Directive directive = Direct(task, round, profile);
  directive.mutable_prices()->Add(prices_.begin(), prices_.end());
  directive.set_samples(samples_);
  if (accuracy_ && noise_ > 0) directive.set_accuracy(*accuracy_);
  return directive;
}

std::string BestReplyChair::DescribeShortfall(const Verdict& verdict) const {
  const double tolerance = game_.stop.tolerance;
  const std::string gain = DescribeGain(verdict);
  if (!gain.empty()) {
    const bool has_given_up = fresh_starts_ > kMostFreshStarts ||
                              failed_verifications_ > kMostFailedVerifications;
    return gain +
           (has_given_up
                ? ". The game may have no equilibrium; check that each cost is "
                  "convex in the player's own action, or try another start"
                : ". Allow a longer run");
  }
  if (noise_ > 0) {
    return absl::StrFormat(
        "no player found a gain that stands out from the noise, which leaves "
        "the actions with a "
        "relative accuracy of about %.1e (tolerance %g). Set stop.tolerance "
        "above that, or "
        "allow more with stop.max_measurements",
        accuracy_.value_or(1), tolerance);
  }
  return absl::StrFormat(
      "no player found a gain, but the actions have not settled (relative "
      "distance %.2g, "
      "tolerance %g). Allow a longer run, or raise stop.tolerance",
      accuracy_.value_or(1), tolerance);
}

}  // namespace nashd
