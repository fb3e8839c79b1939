#ifndef AGENT_NET_COORDINATOR_SERVICE_H_
#define AGENT_NET_COORDINATOR_SERVICE_H_

#include <memory>
#include <string>

#include "agent/net/channel.h"
#include "agent/net/server.h"
#include "agent/net/stream.h"
#include "nashd/v1/coordinator.pb.h"

namespace nashd {

using StreamToCoordinator = Stream<v1::Update, v1::Assignment>;
using StreamToAgent = Stream<v1::Assignment, v1::Update>;

// What stands behind the Coordinator service. All calls come on the loop, and
// Status also while that computes.
class CoordinatorHandler {
 public:
  virtual ~CoordinatorHandler() = default;

  virtual v1::GameStatus Status(const v1::StatusRequest& request) = 0;
  virtual absl::StatusOr<v1::ApplyReply> Apply(const v1::Game& game,
                                               const std::string& caller) = 0;
  virtual void Accept(std::unique_ptr<StreamToAgent> stream) = 0;
};

void ServeCoordinator(Server& server, CoordinatorHandler& handler);

std::unique_ptr<StreamToCoordinator> DialCoordinator(Loop& loop,
                                                     const Remote& remote);

}  // namespace nashd

#endif  // AGENT_NET_COORDINATOR_SERVICE_H_
