#include "agent/daemon/courier.h"

#include <cmath>

#include "absl/strings/str_join.h"
#include "agent/program/log.h"

namespace nashd {
namespace {

constexpr int kQuickAttempts = 3;
constexpr Seconds kQuickPause{0.5}, kLongestPause{30};

}  // namespace

Courier::Courier(Loop& loop, Node& node, Options options)
    : loop_(loop),
      node_(node),
      options_(std::move(options)),
      pause_(loop, options_.on_change) {}

void Courier::NoteNewRun() {
  if (!is_busy()) errand_.clear();
}

bool Courier::is_busy() const {
  return announcer_ || (pause_.is_set() && failures_ < kQuickAttempts);
}

void Courier::DeliverIfDue() {
  // A first attempt is left to finish, or a slow plant might never get any.
  if (announcer_ && failures_ == 0) return;
  const std::optional<local::Announced> due =
      node_.DueDelivery(options_.has_coordinator);
  if (!due) return;
  const Participant& player = node_.participant();
  const std::string errand = absl::StrCat(
      due->SerializeAsString(),
      absl::StrJoin(player.entry().current().cost().on_equilibrium(), " "));
  if (std::exchange(errand_, errand) != errand) {
    announcer_.reset();
    pause_.Cancel();
    failures_ = 0;
  }
  if (announcer_ || pause_.is_set() ||
      (failures_ >= kQuickAttempts && !player.outline().has_safe_handover))
    return;
  delivery_ = *due;
  node_.NoteAttempt(delivery_);
  if (!options_.sync()) return;
  announcer_ = std::make_unique<Announcer>(
      loop_, player.name(), player.entry().current(), delivery_,
      std::bind_front(&Courier::Finish, this));
}

void Courier::Finish(const absl::Status& status) {
  announcer_.reset();
  if (status.ok()) {
    Log(Level::kInfo, "on_equilibrium took ",
        delivery_.interim() ? "the interim action " : "",
        absl::StrJoin(delivery_.action(), " "));
    node_.NoteTaken(delivery_);
    failure_.clear();
    failures_ = 0;
  } else {
    const int slow_attempts = std::max(++failures_ - kQuickAttempts + 1, 0);
    pause_.Set(std::min(kQuickPause * std::exp2(slow_attempts), kLongestPause));
    const std::string failure =
        absl::StrCat("on_equilibrium: ", status.message());
    if (std::exchange(failure_, failure) != failure)
      Log(Level::kError, failure_);
  }
  options_.on_change();
}

}  // namespace nashd
