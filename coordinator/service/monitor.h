#ifndef COORDINATOR_SERVICE_MONITOR_H_
#define COORDINATOR_SERVICE_MONITOR_H_

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/time/time.h"
#include "coordinator/roster/roster.h"

namespace nashd {

// Keeps what the agents last reported, and makes the game's status of it. It
// holds its own copy of what it shows of the roster, and so can answer while
// that is changing.
class Monitor {
 public:
  // Must follow every change of the roster.
  void Follow(const Roster& roster);
  void Record(const std::string& player, v1::AgentStatus status,
              absl::Time now);
  void MarkLost(const std::string& player);

  v1::GameStatus Status(bool with_history, absl::Time now) const;
  // Null until there is one.
  std::shared_ptr<const Game> game() const { return lineup_.whole; }

 private:
  struct Entry {
    v1::AgentStatus status;
    std::map<uint32_t, v1::HistoryPoint> history;
    absl::Time heard;
  };

  // A game that is wanted but cannot start yet.
  struct Pending {
    std::string name;
    std::vector<std::string> players, missing;
    std::string problem;
  };

  // A player's status, or a blank one if it has none for this revision.
  v1::AgentStatus Latest(const std::string& player, bool with_history,
                         absl::Time now) const;
  v1::GameStatus BeforeStart(absl::Time now) const;

  // Puts them among the others, in file order.
  void AddAbsent(absl::Time now, v1::GameStatus& status) const;

  uint32_t revision_ = 0;
  Lineup lineup_;
  Absentees absent_;
  std::string absence_problem_;
  std::optional<Pending> pending_;
  std::map<std::string, Entry> entries_;
};

}  // namespace nashd

#endif  // COORDINATOR_SERVICE_MONITOR_H_
