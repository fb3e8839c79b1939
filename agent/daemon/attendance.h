#ifndef AGENT_DAEMON_ATTENDANCE_H_
#define AGENT_DAEMON_ATTENDANCE_H_

#include <functional>
#include <string>

#include "agent/net/coordinator_service.h"
#include "agent/net/mailbox.h"
#include "agent/net/redialer.h"
#include "agent/node/node.h"

namespace nashd {

// An agent's stream to its coordinator. It registers, takes assignments, and
// reports changes at most twice a second. It never waits: while the coordinator
// is slow or away, changes merge into one later report. It goes on while the
// loop computes, with what it last saw of the node.
class Attendance {
 public:
  struct Options {
    Remote coordinator;
    // Its action is taken from the node.
    v1::Player player;
    std::function<v1::AgentStatus(const StatusDetail&)> status;
    std::function<absl::Status(const v1::Assignment&)> on_assignment;
  };

  Attendance(Loop& loop, const Node& node, Options options);

  // Cheap enough to call on every message.
  void NoteChange();
  // Why the coordinator is out of reach, or "".
  const std::string& problem() const { return dialer_.problem(); }

 private:
  void LookAtNode();
  v1::Update Greeting();
  void Register(v1::Update& update);
  void Report();
  void Tick();

  Loop& loop_;
  const Node& node_;
  Options options_;
  // What it last saw of the node.
  v1::ActionSet action_;
  v1::Assignment assignment_;
  v1::Update::Reserve reserve_;
  Mailbox<v1::Assignment> news_;
  uint64_t instance_;
  Redialer<v1::Update, v1::Assignment> dialer_;
  Timer timer_, tick_;
  Clock::time_point next_report_;
  bool has_news_ = true, takes_heartbeats_ = false;
  // The last report, but for what changes with time alone.
  std::string reported_;
  // The last run whose reserve was reported at once, since a plant waits on it.
  std::optional<std::pair<uint32_t, int64_t>> hurried_run_;
  // The revision and epoch whose history has been sent, and up to which round.
  std::pair<uint32_t, uint32_t> reported_run_;
  int64_t reported_round_ = 0;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_ATTENDANCE_H_
