#include "agent/seek/chair.h"

#include <limits>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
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

std::string Ending::Reason(const std::string& shortfall,
                           std::vector<std::string> other_remedies) const {
  if (!remedy.empty()) other_remedies.insert(other_remedies.begin(), remedy);
  std::string remedies = absl::StrJoin(other_remedies, ", or ");
  if (!remedies.empty()) remedies[0] = absl::ascii_toupper(remedies[0]);
  return absl::StrCat(cause, "; ", shortfall, remedies.empty() ? "" : ". ",
                      remedies);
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

void Chair::Trace(int64_t round, const std::string& line, Reports reports) {
  // In case nobody reads it.
  constexpr size_t kMostLines = 1000;
  if (trace_.size() == kMostLines) trace_.clear();
  const int64_t measurements =
      std::ranges::max(reports, {}, &v1::Report::measurements)->measurements();
  trace_.push_back(absl::StrCat("round ", round, ", ", line, ", ", measurements,
                                " measurements"));
}

Verdict Chair::Judge(Reports reports) const {
  Verdict verdict(game_);
  for (const v1::Report* report : reports) {
    game_.crowd ? verdict.Add(report->tally().checks())
                : verdict.Add(report->player(), report->check());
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

std::optional<Ending> Chair::LimitReached(int64_t round, int64_t needed,
                                          Reports reports) const {
  const StopRule& stop = game_.stop;
  const auto reached = [](const char* key, const auto& value) {
    return Ending{absl::StrCat("reached stop.", key, " (", value, ")"),
                  absl::StrCat("raise stop.", key), true};
  };
  for (const v1::Report* report : reports) {
    if (report->stop() == v1::STOP_CAUSE_OPERATOR) {
      return Ending{absl::StrFormat("%s at '%s'", kStoppedOnRequest,
                                    game_.players[report->player()].name),
                    "ask for a recheck to go on", true};
    }
    if (report->stop() == v1::STOP_CAUSE_TIME)
      return reached("max_time",
                     absl::StrCat(stop.max_seconds.value_or(0), "s"));
  }
  if (round >= stop.max_rounds) return reached("max_rounds", stop.max_rounds);
  if (SpareMeasurements(reports) < needed && stop.max_measurements)
    return reached("max_measurements", *stop.max_measurements);
  return std::nullopt;
}

}  // namespace nashd
