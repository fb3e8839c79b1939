#ifndef AGENT_NODE_NODE_H_
#define AGENT_NODE_NODE_H_

#include <map>
#include <memory>
#include <string>

#include "agent/base/status.h"
#include "agent/node/outbox.h"
#include "agent/seek/describe.h"
#include "agent/seek/seeker.h"

namespace nashd {

// A Seeker on an unreliable network. Like it, this has no socket, clock or
// thread. Packets are numbered, resent until confirmed, and delivered once.
//
// Where resending cannot help, because someone has forgotten what it had
// confirmed, a node opens a new epoch. Its packets carry the news around, and
// every player starts over from its current action.
class Node {
 public:
  // A receiver confirms at the latest after this many packets.
  static constexpr int kPacketsPerReceipt = 64;

  // `earlier_measurements` were taken in other games, and only show in status.
  Node(std::shared_ptr<const Game> game, int self, const Action& action,
       int64_t earlier_measurements = 0);

  // The receiving end of the link from an in-neighbour. A packet that is
  // refused changes nothing.
  absl::Status Receive(int from, const v1::Packet& packet);
  v1::Receipt ReceiptFor(int from) const;

  // The sending end of the link to an out-neighbour.
  absl::Status TakeReceipt(int to, const v1::Receipt& receipt);
  void Disconnect(int to) { outboxes_.at(to).Disconnect(); }
  void FillPush(int to, v1::Push& push);

  // These go to the Seeker.
  void TakeCosts(absl::Span<const double> costs, int64_t measurements);
  void TakeFailure(int64_t measurements);
  void RequestStop(v1::StopCause cause);
  void StopNow();

  // `notice` tells the operator why.
  void StartOver(const std::string& notice);

  const std::shared_ptr<const Game>& game() const { return game_; }
  const Seeker& seeker() const { return *seeker_; }
  int64_t epoch() const { return epoch_; }
  const std::string& notice() const { return notice_; }
  v1::AgentStatus Status(const StatusDetail& detail) const;

 private:
  struct Inlet {
    int64_t received = 0;
    uint32_t digest = 0;
  };

  absl::Status CheckEpoch(int64_t epoch) const;
  void JoinEpoch(int64_t epoch, int neighbour);
  void EnterEpoch(int64_t epoch, const std::string& notice);
  void OpenLinks();
  void CollectOutgoing();
  const std::string& NameOf(int player) const {
    return game_->players[player].name;
  }

  std::shared_ptr<const Game> game_;
  int self_;
  int64_t epoch_ = 0;
  std::string notice_;
  // Those of earlier epochs that no longer count against the budget.
  int64_t earlier_measurements_ = 0;
  std::unique_ptr<Seeker> seeker_;
  std::map<int, Inlet> inlets_;
  std::map<int, Outbox> outboxes_;
};

}  // namespace nashd

#endif  // AGENT_NODE_NODE_H_
