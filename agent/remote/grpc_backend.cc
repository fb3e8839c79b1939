#include <grpcpp/channel.h>

#include "agent/base/text.h"
#include "agent/net/channel.h"
#include "agent/remote/call_guard.h"
#include "agent/remote/remote_backends.h"
#include "nashd/v1/cost.grpc.pb.h"

namespace nashd {
namespace {

// The codes with which a service turns down a request that it has understood,
// and that of an exception in it.
bool IsOfModel(absl::StatusCode code) {
  using enum absl::StatusCode;
  return code == kInvalidArgument || code == kOutOfRange ||
         code == kFailedPrecondition || code == kAborted || code == kUnknown;
}

class GrpcBackend : public CostBackend {
 public:
  GrpcBackend(const BackendContext& context, const Security& security)
      : context_(context),
        remote_{.address = context.cost.target(0),
                .security = security,
                .is_foreign = true} {}

  absl::StatusOr<std::vector<double>> Measure(const Request& request,
                                              absl::Time deadline) override {
    if (!stub_) stub_ = v1::CostService::NewStub(OpenChannel(remote_));
    grpc::ClientContext call;
    if (deadline != absl::InfiniteFuture())
      call.set_deadline(absl::ToChronoTime(deadline));
    const CallGuard guard(context_.cancellation, absl::InfiniteFuture(),
                          [&] { call.TryCancel(); });
    v1::CostReply reply;
    const absl::Status status =
        FromGrpc(stub_->Measure(&call, Translate(request), &reply));
    if (status.ok())
      return std::vector(reply.costs().begin(), reply.costs().end());
    if (IsOfModel(status.code()))
      return ModelError(remote_.address, ": ",
                        Printable(status.ToString(), 2000));
    stub_.reset();  // A failed channel would wait before it tries again.
    return absl::Status(absl::Now() >= deadline
                            ? absl::StatusCode::kDeadlineExceeded
                            : absl::StatusCode::kUnavailable,
                        absl::StrCat(remote_.address, ": ",
                                     Printable(status.ToString(), 2000)));
  }

 private:
  static void AddParts(const Parts& parts, const Action& plan,
                       v1::CostRequest::Parts& wire) {
    for (int k = 0; k < std::ssize(parts.names); ++k) {
      const absl::Span<const double> values = parts.In(plan, k);
      (*wire.mutable_parts())[parts.names[k]].mutable_values()->Add(
          values.begin(), values.end());
    }
  }

  v1::CostRequest Translate(const Request& request) const {
    const Player& self = context_.game.players[context_.self];
    v1::CostRequest wire;
    wire.set_player(self.name);
    if (request.round) wire.set_round(*request.round);
    if (request.as_of) wire.set_as_of(TimeText(*request.as_of));
    for (size_t k = 0; k < request.actions.size(); ++k) {
      if (request.parts)
        AddParts(*request.parts, request.actions[k], *wire.add_parts());
      const Action own = request.NetAt(k);
      auto& actions = *wire.add_profiles()->mutable_actions();
      for (const Player& player : context_.game.players) {
        const auto action = &player == &self ? absl::MakeConstSpan(own)
                                             : player.In(request.profile);
        actions[player.name].mutable_values()->Add(action.begin(),
                                                   action.end());
      }
    }
    return wire;
  }

  BackendContext context_;
  Remote remote_;
  std::unique_ptr<v1::CostService::Stub> stub_;
};

}  // namespace

std::unique_ptr<CostBackend> MakeGrpcBackend(const BackendContext& context,
                                             const Security& security) {
  InitializeGrpc();
  return std::make_unique<GrpcBackend>(context, security);
}

}  // namespace nashd
