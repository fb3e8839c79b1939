#ifndef AGENT_SEEK_PROGRESS_H_
#define AGENT_SEEK_PROGRESS_H_

#include <cstdint>
#include <optional>
#include <string>

#include "agent/numeric/action_set.h"

namespace nashd {

// How the reason begins when an operator has ended the run. A chair of the
// first release tells that in no other way.
inline constexpr char kStoppedOnRequest[] = "stopped on request";

// In the order of the wire's State.
enum class Stage { kWaiting = 1, kRunning, kConverged, kStopped, kFailed };

// Why a run has stopped. In the order of the wire's Directive.Cause.
enum class Cause { kNone, kOther, kOperator, kNoWay };

// Where one player stands. AgentStatus describes the fields.
struct Progress {
  bool operator==(const Progress&) const = default;
  bool has_ended() const { return stage > Stage::kRunning; }
  const Action& plan() const { return parts.empty() ? action : parts; }
  // What was known of the gap no longer holds.
  void ForgetGap() { gap = gap_uncertainty = gap_bound = std::nullopt; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(stage, cause, reason, round, action, parts, measurements,
            undefined_points, has_no_cost, cost, gap, gap_uncertainty,
            gap_bound, disagreement, accuracy, prices);
  }

  Stage stage = Stage::kWaiting;
  Cause cause = Cause::kNone;
  std::string reason;
  int64_t round = 0;
  Action action;
  // End to end; empty without any.
  Action parts;
  int64_t measurements = 0, undefined_points = 0;
  // The run has failed because its cost was undefined wherever it measured.
  bool has_no_cost = false;
  std::optional<double> cost, gap, gap_uncertainty, gap_bound, disagreement,
      accuracy;
  // Of the shared limits.
  std::vector<double> prices;
};

}  // namespace nashd

#endif  // AGENT_SEEK_PROGRESS_H_
