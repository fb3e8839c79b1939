#include "agent/seek/verifier.h"

namespace nashd {
namespace {

void WriteCheck(const Inquiry::Result& result, double tolerance,
                v1::Report::Check& check) {
  check.set_gain(result.gain);
  check.set_doubt(result.doubt);
  check.set_distance(result.distance);
  check.set_not_convex(!result.is_convex);
  check.set_indifferent(result.is_indifferent);
  check.set_stepped(result.has_steps);
  if (result.gain_within_limits)
    check.set_gain_within_limits(*result.gain_within_limits);
  if (!result.bound) return;
  check.set_bound(*result.bound);
  // A chair of the first release reads no bound, and must not take a search
  // that found nothing for proof.
  if (*result.bound > tolerance && result.gain <= tolerance)
    check.set_complete(false);
}

}  // namespace

Inquiry::Options VerificationOptions(const Method::Turn& turn) {
  return {.profile = turn.directive.profile(),
          .prices = turn.directive.prices(),
          .round = turn.progress.round};
}

Method::Step Verify(Inquiry& verification, const Method::Turn& turn) {
  if (std::vector<Action> probes = verification.NextProbes(turn.allowance);
      !probes.empty()) {
    return {.request = Request{.profile = verification.profile(),
                               .actions = std::move(probes)}};
  }
  Progress& progress = turn.progress;
  progress.cost = verification.cost_of_action();
  progress.ForgetGap();
  if (verification.is_stranded() && verification.complete() &&
      !verification.noise().has_seen_cost()) {
    return {.finds_no_cost = true};
  }
  v1::Report report;
  v1::Report::Check& check = *report.mutable_check();
  check.set_complete(verification.complete());
  if (verification.center_cost() && !verification.is_stranded()) {
    const Inquiry::Result result = verification.result();
    report.mutable_action()->Add(result.best_plan.begin(),
                                 result.best_plan.end());
    if (!verification.is_displaced()) {
      progress.gap = result.gap;
      progress.gap_uncertainty = result.gap_uncertainty;
      progress.gap_bound = result.gap_bound;
      WriteCheck(result, verification.tolerance(), check);
    }
  }
  if (verification.is_displaced()) {
    check.set_undefined(true);
    check.set_gain(1);
  }
  turn.history.Note(progress, true);
  return {.report = std::move(report)};
}

}  // namespace nashd
