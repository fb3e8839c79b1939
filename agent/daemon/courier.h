#ifndef AGENT_DAEMON_COURIER_H_
#define AGENT_DAEMON_COURIER_H_

#include <functional>
#include <memory>
#include <string>

#include "agent/daemon/announcer.h"
#include "agent/node/node.h"

namespace nashd {

// Takes a node's due deliveries to `on_equilibrium`, one at a time. One that
// has failed three times waits for the next run; under `handover: safe`, where
// the other plants wait for it, only for a pause that grows. One that has
// failed never holds back a newer one.
class Courier {
 public:
  struct Options {
    bool has_coordinator = false;
    // Makes the node's inputs safe from a power cut, or returns false.
    std::function<bool()> sync;
    Loop::Task on_change;
  };

  Courier(Loop& loop, Node& node, Options options);

  void DeliverIfDue();
  // A new run gives a failed delivery more attempts.
  void NoteNewRun();
  // Whether the program runs, or is about to again.
  bool is_busy() const;
  // Of the last attempt, or "".
  const std::string& failure() const { return failure_; }

 private:
  void Finish(const absl::Status& status);

  Loop& loop_;
  Node& node_;
  Options options_;
  std::unique_ptr<Announcer> announcer_;
  std::string failure_;
  // What was last attempted, by which program, and how often that has failed.
  local::Announced delivery_;
  std::string errand_;
  int failures_ = 0;
  Timer pause_;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_COURIER_H_
