#ifndef AGENT_NET_AGENT_SERVICE_H_
#define AGENT_NET_AGENT_SERVICE_H_

#include <memory>
#include <string>

#include "agent/net/channel.h"
#include "agent/net/server.h"
#include "agent/net/stream.h"
#include "nashd/v1/agent.pb.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// The ends of a link, whichever of them has dialled.
using OutgoingLink = Stream<v1::Push, v1::Receipt>;
using IncomingLink = Stream<v1::Receipt, v1::Push>;

// What stands behind the Agent and Peer services. All calls come on the loop,
// and the operator's also while that computes.
class AgentHandler {
 public:
  virtual ~AgentHandler() = default;

  virtual v1::AgentStatus Status(const v1::StatusRequest& request) = 0;
  virtual absl::Status Stop(const v1::StopRequest& request,
                            const std::string& caller) = 0;
  virtual absl::Status Recheck(const std::string& caller) = 0;
  virtual void Accept(std::unique_ptr<IncomingLink> link) = 0;
  virtual void Accept(std::unique_ptr<OutgoingLink> link) = 0;
};

void ServeAgent(Server& server, AgentHandler& handler);

std::unique_ptr<OutgoingLink> DialReceiver(Loop& loop, const Remote& remote);
std::unique_ptr<IncomingLink> DialSender(Loop& loop, const Remote& remote);

}  // namespace nashd

#endif  // AGENT_NET_AGENT_SERVICE_H_
