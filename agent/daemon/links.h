#ifndef AGENT_DAEMON_LINKS_H_
#define AGENT_DAEMON_LINKS_H_

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "agent/game/agreement.h"
#include "agent/net/agent_service.h"
#include "agent/net/redialer.h"
#include "agent/node/node.h"

namespace nashd {

// Carries a node's packets and receipts over streams to and from its
// neighbours, and refuses neighbours that play another game.
class Links {
 public:
  // `on_change` is called when the node has had input or a stream has room. It
  // should end in Flush.
  Links(Loop& loop, Node& node, int64_t revision, const Security& security,
        std::function<void()> on_change);

  // Takes over a stream whose first message was `hello`, or refuses it.
  void Adopt(std::unique_ptr<IncomingLink> stream, const v1::Hello& hello);
  // Sends what is due. Nothing else does, so the node must commit only before
  // this.
  void Flush();

  bool HearsFrom(int player) const {
    return inlets_.at(player).stream != nullptr;
  }
  // Adds the links, and why any is refused.
  void Describe(v1::AgentStatus& status) const;

 private:
  struct Inlet {
    std::unique_ptr<IncomingLink> stream;
    // The last one written to this stream.
    std::optional<v1::Receipt> receipt;
    std::string problem;
  };
  struct Outlet {
    std::unique_ptr<Redialer<v1::Push, v1::Receipt>> dialer;
    bool is_refused = false;
  };

  void Dial(Loop& loop, int to, const Security& security);
  absl::Status CheckHello(const v1::Hello& hello) const;
  void Hear(int from, const v1::Push& push);
  void NoteProblem(int from, const absl::Status& problem);
  void SendReceipts(int64_t least_packets);
  const Game& game() const { return node_.seeker().game(); }

  Node& node_;
  v1::Hello hello_;
  std::function<void()> on_change_;
  std::map<int, Inlet> inlets_;
  std::map<int, Outlet> outlets_;
  // Why someone who is no in-neighbour was last refused.
  std::string stranger_problem_;
  Timer receipt_timer_;
  bool receipts_are_due_ = false;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_LINKS_H_
