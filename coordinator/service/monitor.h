#ifndef COORDINATOR_SERVICE_MONITOR_H_
#define COORDINATOR_SERVICE_MONITOR_H_

#include <map>
#include <string>

#include "absl/time/time.h"
#include "coordinator/roster/roster.h"

namespace nashd {

// Keeps what the agents last reported, and makes the game's status of it.
class Monitor {
 public:
  void Record(const std::string& player, v1::AgentStatus status,
              absl::Time now);
  void MarkLost(const std::string& player);

  v1::GameStatus Status(const Roster& roster, bool with_history,
                        absl::Time now) const;

 private:
  struct Entry {
    v1::AgentStatus status;
    std::map<uint32_t, v1::HistoryPoint> history;
    absl::Time heard;
  };

  // A player's status, or a blank one if it has none for `revision`.
  v1::AgentStatus Latest(const std::string& player, uint32_t revision,
                         bool with_history, absl::Time now) const;
  v1::GameStatus BeforeStart(const Revisions& revisions, absl::Time now) const;

  // Puts them among the others, in file order.
  void AddAbsent(const Revisions& revisions, absl::Time now,
                 v1::GameStatus& status) const;

  std::map<std::string, Entry> entries_;
};

}  // namespace nashd

#endif  // COORDINATOR_SERVICE_MONITOR_H_
