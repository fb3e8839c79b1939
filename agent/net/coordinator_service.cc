#include "agent/net/coordinator_service.h"

#include "agent/net/grpc_stream.h"
#include "agent/net/watch.h"
#include "nashd/v1/coordinator.grpc.pb.h"

namespace nashd {
namespace {

class CoordinatorService
    : public v1::Coordinator::WithAsyncMethod_Attend<v1::Coordinator::Service> {
 public:
  CoordinatorService(Loop& loop, CoordinatorHandler& handler)
      : loop_(loop), handler_(handler) {}

  grpc::Status GetStatus(grpc::ServerContext* context,
                         const v1::StatusRequest* request,
                         v1::GameStatus* status) override {
    if (grpc::Status allowed = RequireOperator(*context); !allowed.ok())
      return allowed;
    *status = Status(*request);
    return grpc::Status::OK;
  }

  grpc::Status WatchStatus(
      grpc::ServerContext* context, const v1::StatusRequest* request,
      grpc::ServerWriter<v1::GameStatus>* writer) override {
    if (grpc::Status allowed = RequireOperator(*context); !allowed.ok())
      return allowed;
    return Watch(
        *context, *writer, [&] { return Status(*request); },
        [](v1::GameStatus status) {
          for (v1::AgentStatus& player : *status.mutable_players())
            ClearClocks(player);
          status.clear_result_age_seconds();
          return status;
        },
        [](const v1::GameStatus& /*status*/) { return false; });
  }

  grpc::Status Apply(grpc::ServerContext* context, const v1::Game* game,
                     v1::ApplyReply* reply) override {
    if (grpc::Status allowed = RequireOperator(*context); !allowed.ok())
      return allowed;
    const auto applied = loop_.Call(
        [&] { return handler_.Apply(*game, DescribeOperator(*context)); });
    if (applied.ok()) *reply = *applied;
    return ToGrpc(applied.status());
  }

 private:
  v1::GameStatus Status(const v1::StatusRequest& request) {
    return loop_.prompt().Call([&] { return handler_.Status(request); });
  }

  Loop& loop_;
  CoordinatorHandler& handler_;
};

}  // namespace

void ServeCoordinator(Server& server, CoordinatorHandler& handler) {
  const auto service =
      std::make_shared<CoordinatorService>(server.loop(), handler);
  server.Add(service, [&server, &handler, service] {
    AcceptStreams(
        server.loop(), *service, &CoordinatorService::RequestAttend,
        [&handler](auto stream) { handler.Accept(std::move(stream)); });
  });
}

std::unique_ptr<StreamToCoordinator> DialCoordinator(Loop& loop,
                                                     const Remote& remote) {
  return DialStream(loop, OpenChannel(remote),
                    &v1::Coordinator::Stub::PrepareAsyncAttend);
}

}  // namespace nashd
