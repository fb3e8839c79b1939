#include "agent/seek/verifier.h"

namespace nashd {

Verification::Options VerificationOptions(const Method::Turn& turn) {
  return {.profile = turn.directive.profile(),
          .prices = turn.directive.prices(),
          .round = turn.progress.round};
}

Method::Step Verify(Verification& verification, const Method::Turn& turn) {
  const double tolerance = verification.tolerance();
  if (std::vector<Action> probes = verification.NextProbes(turn.allowance);
      !probes.empty()) {
    return {.request = Request{.profile = turn.directive.profile(),
                               .actions = std::move(probes)}};
  }
  Progress& progress = turn.progress;
  v1::Report report;
  v1::Report::Check& check = *report.mutable_check();
  check.set_complete(verification.complete());
  progress.cost = verification.center_cost();
  progress.ForgetGap();
  if (progress.cost) {
    const Verification::Result result = verification.result();
    progress.gap = result.gap;
    progress.gap_uncertainty = result.gap_uncertainty;
    report.mutable_action()->Add(result.best_action.begin(),
                                 result.best_action.end());
    check.set_gain(result.gain);
    check.set_doubt(result.doubt);
    check.set_distance(result.distance);
    check.set_not_convex(!result.is_convex);
    progress.gap_bound = result.gap_bound;
    if (result.bound) {
      check.set_bound(*result.bound);
      // A chair of the first release reads no bound, and must not take a search
      // that found nothing for proof.
      if (*result.bound > tolerance && result.gain <= tolerance)
        check.set_complete(false);
    }
  }
  turn.history.Note(progress, true);
  return {.report = std::move(report)};
}

}  // namespace nashd
