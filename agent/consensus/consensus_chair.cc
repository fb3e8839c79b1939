#include "agent/consensus/consensus_chair.h"

#include <algorithm>

#include "absl/strings/str_format.h"

namespace nashd {

v1::Directive ConsensusChair::Decide(const v1::Directive& last, int64_t round,
                                     Reports reports) {
  const auto limit = LimitReached(round, MeasurementsPerRound(), reports);
  if (last.task() != v1::Directive::TASK_VERIFY) {
    // The first steps are large, and would spoil an answer that still holds.
    const bool may_hold = std::all_of(reports.begin(), reports.end(),
                                      [](auto* r) { return r->settled(); });
    const Profile actions = ReportedActions(reports);
    return last.task() == v1::Directive::TASK_ITERATE || limit || may_hold
               ? Direct(v1::Directive::TASK_VERIFY, round, actions)
               : Iterate(round, actions, reports);
  }
  const Verdict verdict = Judge(reports);
  const std::string shortfall = Shortfall(verdict);
  if (shortfall.empty()) {
    return End(v1::Directive::TASK_END_CONVERGED, last,
               verdict.DescribeSuccess());
  }
  if (!limit) return Iterate(round, last.profile(), reports);
  return End(
      v1::Directive::TASK_END_STOPPED, last,
      limit->Reason(shortfall, {"suit method.step to the unit of the costs",
                                "use method best-reply"}));
}

int ConsensusChair::MeasurementsPerRound() const {
  return game_.consensus.use_gradient ? 1 : 2;
}

v1::Directive ConsensusChair::Iterate(int64_t round,
                                      absl::Span<const double> profile,
                                      Reports reports) const {
  v1::Directive directive = Direct(v1::Directive::TASK_ITERATE, round, profile);
  // Each verification that fails buys a longer wait, which keeps them few.
  directive.set_patient_until_round(round + round / 5);
  directive.set_last_round(
      round + std::min(game_.stop.max_rounds - round,
                       SpareMeasurements(reports) / MeasurementsPerRound()));
  return directive;
}

std::string ConsensusChair::Shortfall(const Verdict& verdict) const {
  const double tolerance = game_.stop.tolerance;
  if (std::string gain = verdict.DescribeGain(); !gain.empty()) return gain;
  if (verdict.doubt.value > tolerance) {
    return absl::StrFormat(
        "noise hides the gains of '%s' (relative uncertainty %.2g, tolerance "
        "%g)",
        game_.players[verdict.doubt.player].name, verdict.doubt.value,
        tolerance);
  }
  if (verdict.distance.value > tolerance || tolerance == 0) {
    return absl::StrFormat(
        "'%s' is farthest from its best reply (relative distance %.2g, "
        "tolerance %g)",
        game_.players[verdict.distance.player].name, verdict.distance.value,
        tolerance);
  }
  return "";
}

}  // namespace nashd
