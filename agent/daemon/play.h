#ifndef AGENT_DAEMON_PLAY_H_
#define AGENT_DAEMON_PLAY_H_

#include <memory>
#include <set>
#include <string>

#include "agent/daemon/courier.h"
#include "agent/daemon/links.h"
#include "agent/daemon/measurer.h"

namespace nashd {

// Joins a node to its file, its links, its backend, its plant and the clock.
// For use on the loop's thread only.
class Play {
 public:
  struct Options {
    Security security;
    bool has_coordinator = false;
    std::function<local::Reading()> read_file;
    // Called whenever the status may have changed.
    Loop::Task on_change;
    // The journal cannot be written, so nothing more will be sent.
    std::function<void(const absl::Status&)> on_broken;
  };

  // `node` and `desk` must outlive it.
  Play(Loop& loop, Node& node, FrontDesk& desk, Options options);

  absl::Status Assign(const v1::Assignment& assignment);
  void NoteStored(const v1::Run& run);
  // Null while it has no game to play.
  Links* links() { return links_.get(); }
  // This needs a game.
  void Stop(bool now);
  // Without a game, it only reads the file again.
  void Recheck(const std::string& cause);
  v1::AgentStatus Status(const StatusDetail& detail);

 private:
  // Does all that the node's last input calls for.
  void Pump();
  bool Commit(bool must_sync);
  void OpenLinks();
  void ReadFile();
  void NoteRun();
  void NoteStage();
  void NoteProblems();
  void PassOnStop(bool now);
  void StopIfCutOff();
  void StartOver(const std::string& cause);
  void RunOutOfTime();
  bool AwaitsRecheck() const;
  void ScheduleRecheck();
  std::set<int> Stall();
  const Participant& player() const { return node_.participant(); }

  Loop& loop_;
  Node& node_;
  FrontDesk& desk_;
  Options options_;
  std::unique_ptr<Links> links_;
  int earlier_reconnects_ = 0;
  Measurer measurer_;
  Courier courier_;
  bool is_broken_ = false;
  // From a Stop until a run has ended on it, or the next Recheck.
  bool is_stop_wanted_ = false;
  // The last run was dropped here, on a Stop.
  bool has_dropped_run_ = false;
  Clock::time_point next_sync_;
  Timer next_turn_, time_limit_, overtime_, cut_off_, recheck_;

  // What was last noted.
  std::pair<uint32_t, int64_t> run_;
  Clock::time_point run_began_ = Clock::now();
  Stage stage_ = Stage::kWaiting;
  bool awaited_handover_ = false;
  std::string problem_, entry_problem_, trouble_;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_PLAY_H_
