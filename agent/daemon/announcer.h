#ifndef AGENT_DAEMON_ANNOUNCER_H_
#define AGENT_DAEMON_ANNOUNCER_H_

#include <functional>
#include <thread>

#include "agent/base/cancellation.h"
#include "agent/base/status.h"
#include "agent/net/mailbox.h"
#include "nashd/local/journal.pb.h"

namespace nashd {

// Gives one action to the player's `on_equilibrium` program, once and away
// from the loop. Destroying it ends the program and drops the result.
class Announcer {
 public:
  using OnDone = std::function<void(const absl::Status&)>;

  // `on_done` runs on the loop, and may destroy this object.
  Announcer(Loop& loop, const std::string& player, const local::Entry& entry,
            const local::Announced& delivery, OnDone on_done);
  ~Announcer() { cancellation_.Cancel(); }

 private:
  Mailbox<absl::Status> outcome_;
  Cancellation cancellation_;
  std::jthread thread_;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_ANNOUNCER_H_
