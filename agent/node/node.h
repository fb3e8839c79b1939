#ifndef AGENT_NODE_NODE_H_
#define AGENT_NODE_NODE_H_

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "agent/base/status.h"
#include "agent/journal/journal.h"
#include "agent/node/outbox.h"
#include "agent/seek/describe.h"
#include "agent/seek/seeker.h"
#include "nashd/local/journal.pb.h"

namespace nashd {

// A Seeker on an unreliable network and an unreliable machine. Like it, this
// has no socket, clock or thread. Packets are numbered, resent until confirmed,
// and delivered once. With a journal, every input is stored before anything
// that follows from it leaves, so a replay sends the same again.
//
// Where that cannot help, because someone has forgotten what it had confirmed,
// a node opens a new epoch. Its packets carry the news around, and every player
// starts over from its current action.
class Node {
 public:
  // A receiver confirms at the latest after this many packets.
  static constexpr int kPacketsPerReceipt = 64;

  // `earlier_measurements` were taken in other games, and only show in status.
  Node(Seat seat, const Action& action, int64_t earlier_measurements = 0);

  // Begins `journal` afresh with this new node. It must outlive the node.
  absl::Status Keep(Journal& journal, local::Owner owner);
  // Turns this new node into the one that wrote `records`, and goes on with
  // their journal. It starts over if its backend had failed or has changed,
  // or its tables have.
  void Recover(Journal& journal, local::Owner owner,
               const std::vector<local::Record>& records);
  // Must succeed before a push, a receipt or a request is acted on. With
  // `sync`, the inputs so far are safe from a power cut too.
  absl::Status Commit(bool sync);

  // The receiving end of the link from an in-neighbour. A packet that is
  // refused changes nothing.
  absl::Status Receive(int from, const v1::Packet& packet);
  const v1::Receipt& ReceiptFor(int from) const { return inlets_.at(from); }

  // The sending end of the link to an out-neighbour.
  absl::Status TakeReceipt(int to, const v1::Receipt& receipt);
  void Disconnect(int to) { outboxes_.at(to).Disconnect(); }
  void FillPush(int to, v1::Push& push);

  // These go to the Seeker. No costs mean that the backend failed.
  void TakeCosts(absl::Span<const double> costs, int64_t measurements);
  void RequestStop(v1::StopCause cause);
  void StopNow();

  void NoteAnnounced(const Action& action);
  // What `on_equilibrium` last took; empty at first.
  const Action& announced() const { return announced_; }

  // `notice` tells the operator why.
  void StartOver(const std::string& notice) { EnterEpoch(epoch_ + 1, notice); }

  const std::shared_ptr<const Game>& game() const { return seat_.game; }
  const Seeker& seeker() const { return *seeker_; }
  int64_t epoch() const { return epoch_; }
  const std::string& notice() const { return notice_; }
  v1::AgentStatus Status(const StatusDetail& detail) const;

 private:
  absl::Status CheckEpoch(int64_t epoch) const;
  void JoinEpoch(int64_t epoch, int neighbour);
  void EnterEpoch(int64_t epoch, const std::string& notice);

  // The only way in which inputs take effect, live and in a replay. False, with
  // nothing changed, if the input does not fit. `parsed` saves parsing a packet
  // again.
  bool Apply(const local::Record& input, MessagePtr parsed = nullptr);
  void Enter(const local::Record& input, MessagePtr parsed = nullptr);
  bool ApplyReceived(const local::Record::Received& input, MessagePtr parsed);
  bool ApplyMeasured(const local::Record::Measured& input);
  void ApplyEpoch(int64_t epoch, const std::string& notice);
  void OpenLinks();
  void CollectOutgoing();

  local::Position Position() const;
  local::Record Checkpoint();
  void StartOverAt(const local::Position& position, const std::string& notice);
  bool Load(const local::Checkpoint& checkpoint);

  Seat seat_;
  int64_t epoch_ = 0;
  std::string notice_;
  // Those of earlier epochs that no longer count against the budget.
  int64_t earlier_measurements_ = 0;
  int64_t earlier_undefined_points_ = 0;
  bool own_backend_failed_ = false;
  Action announced_;
  std::unique_ptr<Seeker> seeker_;
  std::map<int, v1::Receipt> inlets_;
  std::map<int, Outbox> outboxes_;

  Journal* journal_ = nullptr;
  local::Owner owner_;
  bool has_moved_since_sync_ = false;
};

// The last checkpoint of an agent's journal and the records after it, if any.
absl::StatusOr<std::vector<local::Record>> RecoveredRecords(Journal& journal);

}  // namespace nashd

#endif  // AGENT_NODE_NODE_H_
