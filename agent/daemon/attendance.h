#ifndef AGENT_DAEMON_ATTENDANCE_H_
#define AGENT_DAEMON_ATTENDANCE_H_

#include <functional>
#include <string>
#include <tuple>

#include "agent/net/coordinator_service.h"
#include "agent/net/redialer.h"
#include "agent/seek/describe.h"

namespace nashd {

// An agent's stream to its coordinator. It registers, takes assignments, and
// reports changes at most twice a second. It never waits: while the coordinator
// is slow or away, changes merge into one later report.
class Attendance {
 public:
  struct Options {
    Remote coordinator;
    v1::Player player;
    std::function<v1::Assignment()> current;
    std::function<v1::AgentStatus(const StatusDetail&)> status;
    std::function<absl::Status(const v1::Assignment&)> on_assignment;
  };

  Attendance(Loop& loop, Options options);

  // Cheap enough to call on every message.
  void NoteChange();
  // Why the coordinator is out of reach, or "".
  const std::string& problem() const { return dialer_.problem(); }

 private:
  v1::Update Greeting();
  void Report();

  Options options_;
  uint64_t instance_;
  Redialer<v1::Update, v1::Assignment> dialer_;
  Timer timer_;
  Clock::time_point next_report_;
  bool has_news_ = true;
  // The revision and epoch whose history has been sent, and up to which round.
  std::pair<uint32_t, uint32_t> reported_run_;
  int64_t reported_round_ = 0;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_ATTENDANCE_H_
