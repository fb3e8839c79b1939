#ifndef AGENT_DAEMON_MEASURER_H_
#define AGENT_DAEMON_MEASURER_H_

#include <memory>
#include <string>
#include <tuple>

#include "agent/daemon/front_desk.h"
#include "agent/daemon/meter_thread.h"
#include "agent/net/security.h"
#include "agent/node/node.h"

namespace nashd {

// Answers a node's requests from the player's backend, and accounts for where
// the daemon's time goes.
class Measurer {
 public:
  // `on_reading` is called when a slow backend's reading has reached the node.
  Measurer(Loop& loop, Node& node, FrontDesk& desk, Security security,
           Loop::Task on_reading)
      : loop_(loop),
        node_(node),
        desk_(desk),
        security_(std::move(security)),
        on_reading_(std::move(on_reading)) {}

  // The node must have a request. Returns whether the reading is in already.
  bool Start();
  bool is_measuring() const { return measuring_ > 0; }
  // Drops a request that the node no longer waits for.
  void Abandon();
  void NoteNewRun();
  // Books the time since the node last got further.
  void NoteProgress();
  // Whether a reading has come since the last call that was slow to take.
  bool TakeCostlyNews() { return std::exchange(has_costly_news_, false); }
  Seconds blocked() const { return Clock::now() - step_began_; }
  void Describe(v1::AgentStatus& status) const;

 private:
  // Returns a reading if that is in already.
  std::optional<Meter::Reading> Ask();
  void TakeReading(const Meter::Reading& reading);

  Loop& loop_;
  Node& node_;
  FrontDesk& desk_;
  Security security_;
  Loop::Task on_reading_;
  std::unique_ptr<MeterThread> meter_;
  // What that was made for, and whether this run is known to have the same.
  std::tuple<std::string, std::string, uint32_t, int> meter_settings_;
  bool is_meter_checked_ = false;
  // The size of the request in flight, or 0.
  int64_t measuring_ = 0;
  int64_t abandoned_measurements_ = 0;
  std::string failure_, logged_failure_;
  // Whether the backend has answered in this run, and whether it has failed.
  bool has_answered_ = false, has_failed_ = false;
  bool has_costly_news_ = false;
  // Round, measurements, whether it measures, and whether the run is on.
  std::tuple<int64_t, int64_t, bool, bool> step_;
  Clock::time_point step_began_ = Clock::now();
  v1::AgentStatus::Counters counters_;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_MEASURER_H_
