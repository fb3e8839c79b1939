#ifndef AGENT_NODE_NODE_H_
#define AGENT_NODE_NODE_H_

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "agent/base/status.h"
#include "agent/journal/journal.h"
#include "agent/node/outbox.h"
#include "agent/node/participant.h"
#include "nashd/local/journal.pb.h"

namespace nashd {

// A Participant on an unreliable network and an unreliable machine. Like it,
// this has no socket, clock or thread. Packets are numbered, resent until
// confirmed, and delivered once. With a journal, every input is stored before
// anything that follows from it leaves, so a replay sends the same again.
//
// Where that cannot help, because someone has forgotten what it had confirmed,
// a node opens a new epoch. Its packets carry the news around, and every player
// starts over from its current action.
class Node {
 public:
  // A receiver confirms at the latest after this many packets.
  static constexpr int kPacketsPerReceipt = 64;

  // `first` is what the player's file holds now, and must be valid.
  Node(std::string player, const local::Reading& first,
       Participant::SeatMaker make_seat);

  // Begins `journal` afresh with this node. It must outlive the node.
  absl::Status Keep(Journal& journal, local::Owner owner);
  // Turns this new node into the one that wrote `records`, but with the game of
  // `assignment`, and goes on with their journal. It starts over if that game
  // or its file has changed, or if its backend had failed.
  absl::Status Recover(Journal& journal, local::Owner owner,
                       const std::vector<local::Record>& records,
                       const v1::Assignment& assignment);
  // Goes over to another revision, in epoch 0 and with links of its own. One
  // that is invalid changes nothing.
  absl::Status Assign(const v1::Assignment& assignment);
  // Must succeed before a push, a receipt, a request, a delivery or a reserve
  // is acted on. With `sync`, the inputs so far are safe from a power cut too.
  absl::Status Commit(bool sync);
  // Whether the next Commit writes the whole state, which may take long.
  bool NeedsCheckpoint() const;

  // The receiving end of the link from an in-neighbour. A packet that is
  // refused changes nothing.
  absl::Status Receive(int from, const v1::Packet& packet);
  v1::Receipt ReceiptFor(int from) const;

  // The sending end of the link to an out-neighbour.
  absl::Status TakeReceipt(int to, const v1::Receipt& receipt);
  void Disconnect(int to) { outboxes_.at(to).Disconnect(); }
  void FillPush(int to, v1::Push& push);

  // These go to the Participant. Times are milliseconds since 1970.
  void Read(const local::Reading& reading, int64_t time);
  void TakeCosts(absl::Span<const double> costs, int64_t measurements);
  void RequestStop(v1::StopCause cause);
  void RunOutOfTime(int64_t measurements);
  void StopNow();
  void NoteAttempt(const local::Announced& given);
  void NoteTaken(const local::Announced& taken);

  // `cause` tells the operators of all players why.
  void StartOver(const std::string& cause) { EnterEpoch(epoch_ + 1, cause); }

  // For the coordinator, and its answer.
  v1::Update::Reserve Reserve() const;
  void NoteStored(const v1::Run& run) { stored_run_ = run; }
  // Without a coordinator, nobody can be absent.
  std::optional<local::Announced> DueDelivery(bool has_coordinator) const {
    return participant_.DueDelivery(!has_coordinator || IsThisRun(stored_run_));
  }

  const Participant& participant() const { return participant_; }
  const Progress& progress() const { return participant_.progress(); }
  std::vector<int> WaitingFor() { return participant_.WaitingFor(); }
  std::vector<std::string> TakeTrace() { return participant_.TakeTrace(); }
  int64_t epoch() const { return epoch_; }
  // Why this epoch began; empty in the first.
  const std::string& cause() const { return cause_; }
  v1::AgentStatus Status(const StatusDetail& detail, int64_t time);

 private:
  bool IsThisRun(const std::optional<v1::Run>& run) const;
  absl::Status CheckEpoch(int64_t epoch) const;
  void JoinEpoch(int64_t epoch, int neighbour, const std::string& cause);
  void EnterEpoch(int64_t epoch, const std::string& cause);

  // The only way in which inputs take effect, live and in a replay. False, with
  // nothing changed, if the input does not fit. `parsed` saves parsing a packet
  // again.
  bool Apply(const local::Record& input, MessagePtr parsed = nullptr);
  bool ApplyInGame(const local::Record& input, MessagePtr parsed);
  void Enter(const local::Record& input, MessagePtr parsed = nullptr);
  bool ApplyReceived(const local::Record::Received& input, MessagePtr parsed);
  void ApplyEpoch(int64_t epoch, const std::string& cause);
  void OpenLinks();
  void CollectOutgoing();

  local::Record Checkpoint();
  bool Load(const local::Checkpoint& checkpoint);
  // Returns whether all of them could be replayed.
  bool Replay(const std::vector<local::Record>& records);

  Participant participant_;
  int64_t epoch_ = 0;
  std::string cause_;
  std::map<int, v1::Receipt> inlets_;
  std::map<int, Outbox> outboxes_;
  std::optional<v1::Run> stored_run_;

  Journal* journal_ = nullptr;
  local::Owner owner_;
  bool has_moved_since_sync_ = false;
  // It has a new good entry, which a release that cannot replay must find.
  bool is_checkpoint_due_ = false;
};

// The last checkpoint of an agent's journal and the records after it, if any.
absl::StatusOr<std::vector<local::Record>> RecoveredRecords(Journal& journal);

}  // namespace nashd

#endif  // AGENT_NODE_NODE_H_
