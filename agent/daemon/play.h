#ifndef AGENT_DAEMON_PLAY_H_
#define AGENT_DAEMON_PLAY_H_

#include <memory>
#include <string>
#include <tuple>

#include "agent/daemon/links.h"
#include "agent/daemon/meter_thread.h"

namespace nashd {

// A daemon's part in one game: joins a node to its links, its backend and the
// clock. For use on the loop's thread only.
class Play {
 public:
  // `on_change` is called whenever the status may have changed.
  Play(Loop& loop, std::unique_ptr<Node> node, int64_t revision,
       local::Cost cost, Loop::Task on_change);

  void Adopt(std::unique_ptr<IncomingLink> stream, const v1::Hello& hello) {
    links_.Adopt(std::move(stream), hello);
  }
  void Stop(bool now);
  v1::AgentStatus Status(const StatusDetail& detail) const;

 private:
  // Does all that the node's last input calls for.
  void Pump();
  // Returns whether the reading is in already.
  bool StartMeasuring(const Request& request);
  void TakeReading(const Meter::Reading& reading);
  void AbandonMeasuring();
  void NoteProgress();
  void NoteStage();
  void StopIfCutOff();
  const Seeker& seeker() const { return node_->seeker(); }

  Loop& loop_;
  std::unique_ptr<Node> node_;
  local::Cost cost_;
  Loop::Task on_change_;
  Links links_;
  std::unique_ptr<MeterThread> meter_;
  // The size of the request in flight, or 0.
  int64_t measuring_ = 0;
  int64_t abandoned_measurements_ = 0;
  std::string failure_;
  Timer next_turn_, time_limit_, cut_off_;

  // What was last noted, and when.
  int64_t epoch_;
  Stage stage_ = Stage::kWaiting;
  std::tuple<int64_t, int64_t, bool> step_;
  Clock::time_point step_began_ = Clock::now();
  v1::AgentStatus::Counters counters_;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_PLAY_H_
