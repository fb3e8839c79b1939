#ifndef COORDINATOR_CLIENT_CLIENT_H_
#define COORDINATOR_CLIENT_CLIENT_H_

#include <memory>
#include <string>

#include "agent/base/status.h"
#include "agent/net/channel.h"
#include "nashd/v1/coordinator.pb.h"

namespace nashd {

// An operator's blocking calls to one daemon. A daemon of the other kind
// answers Unimplemented.
class Client {
 public:
  explicit Client(Remote remote) : remote_(std::move(remote)) {}
  // With the operator's certificate, if there is a `tls_dir`. Initializes gRPC.
  static absl::StatusOr<Client> AsOperator(const std::string& address,
                                           const std::string& identity,
                                           const std::string& tls_dir);

  absl::StatusOr<v1::AgentStatus> AgentStatus(bool with_history = false);
  absl::StatusOr<v1::AgentStatus> Stop(bool now);
  absl::StatusOr<v1::AgentStatus> Recheck();
  absl::StatusOr<v1::GameStatus> GameStatus();
  absl::StatusOr<v1::ApplyReply> Apply(const v1::Game& game);

 private:
  template <typename Stub, typename Question, typename Answer>
  absl::StatusOr<Answer> Ask(grpc::Status (Stub::*method)(grpc::ClientContext*,
                                                          const Question&,
                                                          Answer*),
                             const Question& question);

  Remote remote_;
  std::shared_ptr<grpc::Channel> channel_;
};

}  // namespace nashd

#endif  // COORDINATOR_CLIENT_CLIENT_H_
