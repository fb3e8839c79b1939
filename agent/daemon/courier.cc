#include "agent/daemon/courier.h"

#include "absl/strings/str_join.h"
#include "agent/program/log.h"

namespace nashd {
namespace {

constexpr Seconds kFirstRetry{1}, kLongestRetry{30};

}  // namespace

Courier::Courier(Loop& loop, Node& node, Options options)
    : loop_(loop),
      node_(node),
      options_(std::move(options)),
      retry_(loop, [this] {
        may_try_ = true;
        options_.on_change();
      }) {}

void Courier::DeliverIfDue() {
  if (announcer_ || !may_try_) return;
  const std::optional<local::Announced> due =
      node_.DueDelivery(options_.has_coordinator);
  if (!due) return;
  node_.NoteAttempt(*due);
  if (!options_.sync()) return;
  const Participant& player = node_.participant();
  announcer_ = std::make_unique<Announcer>(
      loop_, player.name(), player.entry().current(), *due,
      std::bind_front(&Courier::Finish, this, *due));
}

void Courier::Finish(const local::Announced& delivery,
                     const absl::Status& status) {
  announcer_.reset();
  retry_.Cancel();
  if (status.ok()) {
    Log(Level::kInfo, "on_equilibrium took ",
        delivery.interim() ? "the interim action " : "",
        absl::StrJoin(delivery.action(), " "));
    node_.NoteTaken(delivery);
    failure_.clear();
    pause_ = {};
  } else {
    const std::string failure =
        absl::StrCat("on_equilibrium: ", status.message());
    if (std::exchange(failure_, failure) != failure)
      Log(Level::kError, failure_);
    may_try_ = false;
    pause_ = std::clamp(2 * pause_, kFirstRetry, kLongestRetry);
    if (node_.participant().assignment().game().handover() ==
        v1::Game::HANDOVER_SAFE)
      retry_.Set(pause_);
  }
  options_.on_change();
}

}  // namespace nashd
