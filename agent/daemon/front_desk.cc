#include "agent/daemon/front_desk.h"

#include <algorithm>

namespace nashd {
namespace {

// Nobody knows beforehand which work is long, and a status before each would
// slow small games. So one is kept for this long, and for this many times as
// long as it took to make.
constexpr Clock::duration kLeastShelfLife = std::chrono::milliseconds(200);
constexpr int kShelfLifePerEffort = 200;

}  // namespace

void FrontDesk::Compute(absl::FunctionRef<void()> work) {
  began_ = Clock::now();
  const std::tuple now_in(node_.participant().assignment().revision(),
                          node_.epoch(), node_.progress().stage);
  const bool has_moved_on = std::exchange(kept_in_, now_in) != now_in;
  if (has_moved_on) kept_.clear_history();
  if (has_moved_on || began_ >= stale_at_) Keep();
  loop_.Compute(work);
}

void FrontDesk::Keep() {
  // Of a history, only the last point can change.
  auto history = std::move(*kept_.mutable_history());
  int64_t from = 0;
  if (!history.empty()) {
    from = history.rbegin()->round();
    history.RemoveLast();
  }
  kept_ = describe_({.estimates = true, .history_from = from});
  history.MergeFrom(kept_.history());
  kept_.mutable_history()->Swap(&history);
  played_ = node_.participant().plays();
  kept_at_ = Clock::now();
  stale_at_ = kept_at_ + std::max(kLeastShelfLife,
                                  kShelfLifePerEffort * (kept_at_ - began_));
}

v1::AgentStatus FrontDesk::Status(const StatusDetail& detail) const {
  if (!loop_.is_computing()) return describe_(detail);
  v1::AgentStatus status = kept_;
  if (!detail.estimates) status.clear_estimates();
  auto& history = *status.mutable_history();
  history.erase(
      history.begin(),
      std::ranges::find_if(history, [&](const v1::HistoryPoint& point) {
        return point.round() >= detail.history_from.value_or(INT64_MAX);
      }));
  status.set_computing(true);
  status.clear_measuring();
  status.clear_waiting_for();
  status.set_blocked_seconds(Seconds(Clock::now() - began_).count());
  if (status.has_result_age_seconds()) {
    status.set_result_age_seconds(status.result_age_seconds() +
                                  Seconds(Clock::now() - kept_at_).count());
  }
  return status;
}

}  // namespace nashd
