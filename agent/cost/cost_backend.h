#ifndef AGENT_COST_COST_BACKEND_H_
#define AGENT_COST_COST_BACKEND_H_

#include <vector>

#include "absl/time/time.h"
#include "agent/base/status.h"
#include "agent/game/measurement.h"

namespace nashd {

// The model itself has reported an error, as opposed to hanging or being out of
// reach. `cost.on_error` applies to this code alone.
template <typename... Parts>
absl::Status ModelError(const Parts&... parts) {
  return absl::AbortedError(absl::StrCat(parts...));
}

inline constexpr char kPauseKey[] = "nashd/pause";

// Makes `error` ask for a pause before the next attempt.
inline absl::Status WithPause(absl::Status error, absl::Duration pause) {
  error.SetPayload(kPauseKey, absl::Cord(absl::FormatDuration(pause)));
  return error;
}
inline absl::Duration PauseAskedFor(const absl::Status& error) {
  absl::Duration pause;
  if (const auto asked = error.GetPayload(kPauseKey))
    absl::ParseDuration(std::string(*asked), &pause);
  return pause;
}

// A source of one player's costs. It is used from one thread at a time, and
// owns whatever it starts.
class CostBackend {
 public:
  virtual ~CostBackend() = default;

  // One cost per action of the request. An error says what went wrong and
  // shows what the backend said; the backend must be fit for another try after
  // it. Meter checks the costs, so a backend need not. NaN marks an undefined
  // point.
  virtual absl::StatusOr<std::vector<double>> Measure(const Request& request,
                                                      absl::Time deadline) = 0;
};

}  // namespace nashd

#endif  // AGENT_COST_COST_BACKEND_H_
