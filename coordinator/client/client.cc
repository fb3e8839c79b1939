#include "coordinator/client/client.h"

#include <grpcpp/channel.h>

#include "agent/game/address.h"
#include "nashd/v1/agent.grpc.pb.h"
#include "nashd/v1/coordinator.grpc.pb.h"

namespace nashd {

template <typename Stub, typename Question, typename Answer>
absl::StatusOr<Answer> Client::Ask(
    grpc::Status (Stub::*method)(grpc::ClientContext*, const Question&,
                                 Answer*),
    const Question& question) {
  if (!channel_) channel_ = OpenChannel(remote_);
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() +
                       std::chrono::milliseconds(kConnectTimeoutMs));
  Answer answer;
  const absl::Status status = FromGrpc((Stub(channel_, grpc::StubOptions()).*
                                        method)(&context, question, &answer));
  if (status.ok()) return answer;
  if (!absl::IsUnavailable(status) && !absl::IsDeadlineExceeded(status))
    return status;
  channel_.reset();  // A failed channel would wait before it tries again.
  return Failure("no answer from ", remote_.address, ": ", status.message(),
                 "; is it running, and ",
                 remote_.security.has_tls()
                     ? "with certificates of this authority?"
                     : "does it need --tls-dir?");
}

absl::StatusOr<Client> Client::AsOperator(const std::string& address,
                                          const std::string& identity,
                                          const std::string& tls_dir) {
  RETURN_IF_ERROR(Address::Parse(address).status());
  ASSIGN_OR_RETURN(Security security,
                   Security::Load(tls_dir, kOperatorIdentity, "the operator"));
  InitializeGrpc();
  return Client({address, identity, std::move(security)});
}

absl::StatusOr<v1::AgentStatus> Client::AgentStatus(bool with_history) {
  v1::StatusRequest request;
  request.set_history(with_history);
  return Ask(&v1::Agent::Stub::GetStatus, request);
}

absl::StatusOr<v1::AgentStatus> Client::Stop(bool now) {
  v1::StopRequest request;
  request.set_now(now);
  return Ask(&v1::Agent::Stub::Stop, request);
}

absl::StatusOr<v1::AgentStatus> Client::Recheck() {
  return Ask(&v1::Agent::Stub::Recheck, v1::RecheckRequest());
}

absl::StatusOr<v1::GameStatus> Client::GameStatus() {
  return Ask(&v1::Coordinator::Stub::GetStatus, v1::StatusRequest());
}

absl::StatusOr<v1::ApplyReply> Client::Apply(const v1::Game& game) {
  return Ask(&v1::Coordinator::Stub::Apply, game);
}

}  // namespace nashd
