#include "agent/net/agent_service.h"

#include "agent/net/grpc_stream.h"
#include "agent/net/watch.h"
#include "nashd/v1/agent.grpc.pb.h"
#include "nashd/v1/peer.grpc.pb.h"

namespace nashd {
namespace {

// Runs on gRPC's own threads, and visits the loop for each answer.
class AgentService : public v1::Agent::Service {
 public:
  AgentService(Loop& loop, AgentHandler& handler)
      : loop_(loop), handler_(handler) {}

  grpc::Status GetStatus(grpc::ServerContext* context,
                         const v1::StatusRequest* request,
                         v1::AgentStatus* status) override {
    if (grpc::Status allowed = RequireOperator(*context); !allowed.ok())
      return allowed;
    *status = Status(*request);
    return grpc::Status::OK;
  }

  grpc::Status WatchStatus(
      grpc::ServerContext* context, const v1::StatusRequest* request,
      grpc::ServerWriter<v1::AgentStatus>* writer) override {
    if (grpc::Status allowed = RequireOperator(*context); !allowed.ok())
      return allowed;
    return Watch(
        *context, *writer, [&] { return Status(*request); },
        [](v1::AgentStatus status) {
          ClearClocks(status);
          return status;
        },
        [](const v1::AgentStatus& status) {
          return status.state() > v1::STATE_RUNNING;
        });
  }

  grpc::Status Stop(grpc::ServerContext* context,
                    const v1::StopRequest* request,
                    v1::AgentStatus* status) override {
    return Order(*context, *status, [&] {
      return handler_.Stop(*request, DescribeOperator(*context));
    });
  }

  grpc::Status Recheck(grpc::ServerContext* context,
                       const v1::RecheckRequest* /*request*/,
                       v1::AgentStatus* status) override {
    return Order(*context, *status,
                 [&] { return handler_.Recheck(DescribeOperator(*context)); });
  }

 private:
  grpc::Status Order(const grpc::ServerContext& context,
                     v1::AgentStatus& status,
                     const std::function<absl::Status()>& order) {
    if (grpc::Status allowed = RequireOperator(context); !allowed.ok())
      return allowed;
    const absl::Status done = loop_.Call(order);
    status = Status({});
    return ToGrpc(done);
  }

  v1::AgentStatus Status(const v1::StatusRequest& request) {
    return loop_.Call([&] { return handler_.Status(request); });
  }

  Loop& loop_;
  AgentHandler& handler_;
};

}  // namespace

void ServeAgent(Server& server, AgentHandler& handler) {
  server.Add(std::make_shared<AgentService>(server.loop().prompt(), handler));
  const auto peers = std::make_shared<v1::Peer::AsyncService>();
  server.Add(peers, [&server, &handler, peers] {
    AcceptStreams(server.loop(), *peers, &v1::Peer::AsyncService::RequestLink,
                  [&handler](std::unique_ptr<IncomingLink> link) {
                    handler.Accept(std::move(link));
                  });
    AcceptStreams(server.loop(), *peers, &v1::Peer::AsyncService::RequestFetch,
                  [&handler](std::unique_ptr<OutgoingLink> link) {
                    handler.Accept(std::move(link));
                  });
  });
}

std::unique_ptr<IncomingLink> DialSender(Loop& loop, const Remote& remote) {
  return DialStream(loop, OpenChannel(remote),
                    &v1::Peer::Stub::PrepareAsyncFetch);
}

std::unique_ptr<OutgoingLink> DialReceiver(Loop& loop, const Remote& remote) {
  return DialStream(loop, OpenChannel(remote),
                    &v1::Peer::Stub::PrepareAsyncLink);
}

}  // namespace nashd
