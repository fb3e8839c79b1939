#ifndef AGENT_DAEMON_PLAY_H_
#define AGENT_DAEMON_PLAY_H_

#include <memory>
#include <string>
#include <tuple>

#include "agent/daemon/announcer.h"
#include "agent/daemon/links.h"
#include "agent/daemon/meter_thread.h"

namespace nashd {

// A daemon's part in one game: joins a node to its links, its backend and the
// clock. For use on the loop's thread only.
class Play {
 public:
  struct Options {
    int64_t revision = 0;
    local::Cost cost;
    Security security;
    // Called whenever the status may have changed.
    Loop::Task on_change;
    // The journal cannot be written, so nothing more will be sent.
    std::function<void(const absl::Status&)> on_broken;
  };

  Play(Loop& loop, std::unique_ptr<Node> node, Options options);

  void Adopt(std::unique_ptr<IncomingLink> stream, const v1::Hello& hello) {
    links_.Adopt(std::move(stream), hello);
  }
  void Stop(bool now);
  void Recheck();
  const Action& announced() const { return node_->announced(); }
  v1::AgentStatus Status(const StatusDetail& detail) const;

 private:
  // Does all that the node's last input calls for.
  void Pump();
  bool Commit();
  // Returns whether the reading is in already.
  bool StartMeasuring(const Request& request);
  void TakeReading(const Meter::Reading& reading);
  void AbandonMeasuring();
  void NoteProgress();
  void NoteStage();
  void PassOnStop(bool now);
  void StopIfCutOff();
  bool AwaitsRecheck() const;
  void AnnounceIfNew();
  const Seeker& seeker() const { return node_->seeker(); }

  Loop& loop_;
  std::unique_ptr<Node> node_;
  Options options_;
  Links links_;
  std::unique_ptr<MeterThread> meter_;
  // The size of the request in flight, or 0.
  int64_t measuring_ = 0;
  int64_t abandoned_measurements_ = 0;
  std::string failure_;
  bool is_broken_ = false;
  // From a Stop until a run has ended on it, or the next Recheck.
  bool is_stop_wanted_ = false;
  Clock::time_point next_sync_;
  Timer next_turn_, time_limit_, cut_off_, recheck_;
  std::unique_ptr<Announcer> announcer_;
  // The last epoch whose action was offered to `on_equilibrium`.
  int64_t announced_epoch_ = -1;

  // What was last noted, and when.
  int64_t epoch_;
  Stage stage_ = Stage::kWaiting;
  std::tuple<int64_t, int64_t, bool> step_;
  Clock::time_point step_began_ = Clock::now();
  v1::AgentStatus::Counters counters_;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_PLAY_H_
