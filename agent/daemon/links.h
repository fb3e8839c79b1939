#ifndef AGENT_DAEMON_LINKS_H_
#define AGENT_DAEMON_LINKS_H_

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <string>

#include "agent/daemon/front_desk.h"
#include "agent/daemon/link_end.h"
#include "agent/net/agent_service.h"
#include "agent/node/node.h"

namespace nashd {

// Carries a node's packets and receipts over streams to and from its
// neighbours in one revision, and refuses neighbours that play another game.
// The sender dials, unless the receiver cannot be reached.
class Links {
 public:
  // `on_change` is called when the node has had input or a stream has room, and
  // every second. It should end in Flush.
  Links(Loop& loop, Node& node, FrontDesk& desk, Security security,
        std::function<void()> on_change);

  // Takes over a stream whose first message was `hello`, or refuses it.
  void Adopt(std::unique_ptr<IncomingLink> stream, const v1::Hello& hello);
  void Adopt(std::unique_ptr<OutgoingLink> stream, const v1::Hello& hello);
  // Sends what is due, and who is known to hold this player up. Nothing else
  // sends, so the node must commit only before this.
  void Flush(const std::set<int>& stall);

  bool HearsFrom(int player) const { return inlets_.at(player).is_connected(); }
  // Those of the players that are cut off, and those that the rest blame.
  std::set<int> RootsOfStall(const std::vector<int>& awaited) const;
  int reconnects() const;
  // Adds the links, and why any is refused.
  void Describe(v1::AgentStatus& status) const;

 private:
  struct Inlet : LinkEnd<v1::Receipt, v1::Push> {
    // The last one written to this stream.
    std::optional<v1::Receipt> receipt;
    std::set<int> stall;
  };
  struct Outlet : LinkEnd<v1::Push, v1::Receipt> {
    // The last one written to this stream.
    std::set<int> stall;
  };

  template <typename Out, typename In>
  void Dial(int player,
            std::unique_ptr<Stream<Out, In>> (*dial)(Loop&, const Remote&),
            LinkEnd<Out, In>& end);
  template <typename Out, typename In, typename Ends>
  void Accept(std::unique_ptr<Stream<Out, In>> stream, const v1::Hello& hello,
              Ends& ends);
  absl::Status CheckHello(const v1::Hello& hello, bool is_expected) const;
  absl::Status Hear(int from, const v1::Push& push);
  absl::Status Hear(int to, const v1::Receipt& receipt);
  // Forgets what belonged to a stream.
  void Reset(int from, const LinkEnd<v1::Receipt, v1::Push>& end);
  void Reset(int to, const LinkEnd<v1::Push, v1::Receipt>& end);
  void NoteRefusal(std::string& noted, const absl::Status& why);
  void SendReceipts(int64_t least_packets);
  void Tick();
  // Those that need nothing of the node.
  void SendHeartbeats();
  const Game& game() const { return node_.participant().outline(); }

  Loop& loop_;
  Node& node_;
  FrontDesk& desk_;
  Security security_;
  std::function<void()> on_change_;
  std::map<int, Inlet> inlets_;
  std::map<int, Outlet> outlets_;
  // Why someone who is no neighbour was last refused.
  std::string stranger_refusal_;
  std::set<std::string> logged_refusals_;
  Timer receipt_timer_, tick_, after_tick_;
  bool receipts_are_due_ = false;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_LINKS_H_
