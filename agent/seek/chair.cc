#include "agent/seek/chair.h"

#include <limits>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "agent/base/text.h"
#include "agent/seek/progress.h"
#include "agent/verify/verification.h"

namespace nashd {

Profile ReportedActions(Reports reports) {
  Profile profile;
  for (const v1::Report* report : reports) {
    profile.insert(profile.end(), report->action().begin(),
                   report->action().end());
  }
  return profile;
}

v1::Directive Chair::Direct(v1::Directive::Task task, int64_t round,
                            absl::Span<const double> profile) {
  v1::Directive directive;
  directive.set_task(task);
  directive.set_round(round);
  directive.mutable_profile()->Add(profile.begin(), profile.end());
  return directive;
}

v1::Directive Chair::End(v1::Directive::Task task, const v1::Directive& last,
                         const std::string& reason) {
  v1::Directive directive = last;
  directive.set_task(task);
  directive.set_reason(reason);
  return directive;
}

Chair::Verdict Chair::Judge(Reports reports) {
  Verdict verdict;
  for (const v1::Report* report : reports) {
    const auto keep_largest = [&](double value, double& largest, int& player) {
      if (value > largest)
        std::tie(largest, player) = std::pair(value, report->player());
    };
    const v1::Report::Check& check = report->check();
    verdict.is_complete =
        verdict.is_complete && (check.complete() || check.has_bound());
    if (!check.has_bound()) verdict.searchers.push_back(report->player());
    if (check.not_convex()) verdict.not_convex.push_back(report->player());
    keep_largest(check.bound(), verdict.bound, verdict.loosest);
    keep_largest(check.gain(), verdict.gain, verdict.gainer);
    keep_largest(check.doubt(), verdict.doubt, verdict.doubter);
    keep_largest(check.distance(), verdict.distance, verdict.farthest);
  }
  return verdict;
}

int64_t Chair::SpareMeasurements(Reports reports) const {
  int64_t spare = std::numeric_limits<int64_t>::max();
  if (!game_.stop.max_measurements) return spare;
  for (const v1::Report* report : reports) {
    spare = std::min(
        spare,
        *game_.stop.max_measurements - report->measurements() -
            VerificationReserve(game_, report->player(), report->noisy()));
  }
  return spare;
}

std::optional<std::string> Chair::LimitReached(int64_t round, int64_t needed,
                                               Reports reports) const {
  for (const v1::Report* report : reports) {
    if (report->stop() == v1::STOP_CAUSE_OPERATOR) {
      return absl::StrFormat("%s at '%s'", kStoppedOnRequest,
                             game_.players[report->player()].name);
    }
    if (report->stop() == v1::STOP_CAUSE_TIME) {
      return absl::StrFormat("reached stop.max_time (%gs)",
                             game_.stop.max_seconds.value_or(0));
    }
  }
  if (round >= game_.stop.max_rounds) {
    return absl::StrFormat("reached stop.max_rounds (%d)",
                           game_.stop.max_rounds);
  }
  if (SpareMeasurements(reports) < needed) {
    return absl::StrFormat("reached stop.max_measurements (%d)",
                           *game_.stop.max_measurements);
  }
  return std::nullopt;
}

std::string Chair::DescribeGain(const Verdict& verdict) const {
  if (verdict.gain > game_.stop.tolerance) {
    return absl::StrFormat(
        "'%s' can still gain by moving (relative gain %.2g, tolerance %g)",
        game_.players[verdict.gainer].name, verdict.gain, game_.stop.tolerance);
  }
  if (!verdict.is_complete) {
    return absl::StrFormat(
        "too few measurements were left to verify (relative gain so far %.2g, "
        "tolerance %g)",
        verdict.gain, game_.stop.tolerance);
  }
  if (verdict.bound > game_.stop.tolerance) {
    return absl::StrFormat(
        "'%s' found no gain, but cannot rule one out (relative bound %.2g, "
        "tolerance %g)",
        game_.players[verdict.loosest].name, verdict.bound,
        game_.stop.tolerance);
  }
  return "";
}

std::string Chair::DescribeSuccess(const Verdict& verdict) const {
  const double tolerance = game_.stop.tolerance;
  if (verdict.searchers.empty()) {
    return absl::StrFormat(
        "no player can gain more than the tolerance (%g), given that its cost "
        "is convex, as all its measurements are",
        tolerance);
  }
  const bool are_convex = verdict.not_convex.empty();
  std::vector<std::string> names;
  for (const int player : are_convex ? verdict.searchers : verdict.not_convex)
    names.push_back(absl::StrCat("'", game_.players[player].name, "'"));
  return absl::StrFormat(
      "no player found a gain beyond the tolerance (%g). For %s the evidence "
      "is "
      "a search of the whole range and not a bound, since %s",
      tolerance, ShortList(names),
      are_convex ? "the cost is noisy or the daemon is of an older release"
                 : "the cost is not convex");
}

}  // namespace nashd
