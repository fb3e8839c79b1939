#ifndef AGENT_NET_GRPC_STREAM_H_
#define AGENT_NET_GRPC_STREAM_H_

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>
#include <grpcpp/impl/codegen/stub_options.h>
#include <grpcpp/server_context.h>
#include <grpcpp/support/async_stream.h>

#include <memory>
#include <type_traits>

#include "agent/net/channel.h"
#include "agent/net/loop.h"
#include "agent/net/stream.h"

// Stream on gRPC's asynchronous API. Only the files that define services
// include this.
namespace nashd {

template <typename Out, typename In, bool kIsClient>
class GrpcStream : public Stream<Out, In> {
 public:
  using Handlers = typename Stream<Out, In>::Handlers;

  // Each operation in flight shares in this, so it outlives the stream.
  struct Call {
    explicit Call(Loop& of_loop) : loop(of_loop) {}

    Loop& loop;
    std::shared_ptr<grpc::Channel> channel;
    std::conditional_t<kIsClient, grpc::ClientContext, grpc::ServerContext>
        context;
    std::unique_ptr<
        std::conditional_t<kIsClient, grpc::ClientAsyncReaderWriter<Out, In>,
                           grpc::ServerAsyncReaderWriter<Out, In>>>
        wire;
    In incoming;
    grpc::Status ending;
    // Shared with a running handler, which may replace them.
    std::shared_ptr<Handlers> handlers;
    bool is_writable = !kIsClient, is_dropped = false, is_finishing = false;
  };

  explicit GrpcStream(std::shared_ptr<Call> call) : call_(std::move(call)) {}

  ~GrpcStream() override {
    call_->is_dropped = true;
    if (!call_->is_finishing) call_->context.TryCancel();
  }

  void Start(Handlers handlers) override {
    if (std::exchange(call_->handlers,
                      std::make_shared<Handlers>(std::move(handlers)))) {
      return;
    }
    if constexpr (kIsClient) {
      call_->wire->StartCall(Then(call_, [](const auto& call, bool ok) {
        if (!ok) return Close(call);
        Read(call);
        call->is_writable = true;
        call->handlers->on_writable();
      }));
    } else {
      Read(call_);
    }
  }

  bool is_writable() const override { return call_->is_writable; }

  void Write(const Out& message) override {
    call_->is_writable = false;
    // Noted at once, so that heartbeats can follow while the loop computes.
    call_->wire->Write(
        message, call_->loop.prompt().Tag([call = call_](bool ok) {
          call->is_writable = ok && !call->is_finishing && !call->is_dropped;
          if (!call->is_writable) return;
          const auto tell = [call] {
            const std::shared_ptr<Handlers> running = call->handlers;
            if (!call->is_dropped) running->on_writable();
          };
          call->loop.is_held() ? call->loop.Defer(tell) : tell();
        }));
  }

  bool IsFrom(const std::string& identity) const override {
    if constexpr (kIsClient) {
      return false;
    } else {
      return IsCaller(call_->context, identity);
    }
  }

  void Refuse(const absl::Status& why) override {
    call_->is_dropped = true;
    if constexpr (!kIsClient) {
      if (std::exchange(call_->is_writable, false)) {
        call_->is_finishing = true;
        call_->wire->Finish(ToGrpc(why),
                            call_->loop.Tag([call = call_](bool /*ok*/) {}));
      }
    }
  }

 private:
  using CallPtr = std::shared_ptr<Call>;

  static void* Then(const CallPtr& call, void (*next)(const CallPtr&, bool)) {
    return call->loop.Tag([call, next](bool ok) {
      const std::shared_ptr<Handlers> running = call->handlers;
      if (!call->is_dropped) next(call, ok);
    });
  }

  // A failed write is followed by a failed read, which closes the stream.
  static void Read(const CallPtr& reading) {
    reading->wire->Read(&reading->incoming,
                        Then(reading, [](const auto& call, bool ok) {
                          if (!ok) return Close(call);
                          call->handlers->on_message(call->incoming);
                          if (!call->is_dropped) Read(call);
                        }));
  }

  static void Close(const CallPtr& closing) {
    closing->is_writable = false;
    if constexpr (kIsClient) {
      closing->is_finishing = true;
      closing->wire->Finish(
          &closing->ending, Then(closing, [](const auto& call, bool) {
            call->handlers->on_closed(call->ending.ok()
                                          ? absl::UnavailableError("it hung up")
                                          : FromGrpc(call->ending));
          }));
    } else {
      closing->handlers->on_closed(absl::UnavailableError("it hung up"));
    }
  }

  CallPtr call_;
};

// `prepare` is a stub's PrepareAsync method.
template <typename Stub, typename Out, typename In>
std::unique_ptr<Stream<Out, In>> DialStream(
    Loop& loop, const std::shared_ptr<grpc::Channel>& channel,
    std::unique_ptr<grpc::ClientAsyncReaderWriter<Out, In>> (Stub::*prepare)(
        grpc::ClientContext*, grpc::CompletionQueue*)) {
  using Dialled = GrpcStream<Out, In, true>;
  auto call = std::make_shared<typename Dialled::Call>(loop);
  call->channel = channel;
  call->wire = (Stub(call->channel, grpc::StubOptions()).*prepare)(
      &call->context, loop.queue());
  return std::make_unique<Dialled>(std::move(call));
}

// Hands each new stream to `on_stream`, until the server shuts down. `request`
// is an asynchronous service's Request method.
template <typename Service, typename Base, typename Out, typename In,
          typename Handler>
void AcceptStreams(
    Loop& loop, Service& service,
    void (Base::*request)(grpc::ServerContext*,
                          grpc::ServerAsyncReaderWriter<Out, In>*,
                          grpc::CompletionQueue*, grpc::ServerCompletionQueue*,
                          void*),
    Handler on_stream) {
  using Accepted = GrpcStream<Out, In, false>;
  auto call = std::make_shared<typename Accepted::Call>(loop);
  call->wire =
      std::make_unique<grpc::ServerAsyncReaderWriter<Out, In>>(&call->context);
  (service.*request)(&call->context, call->wire.get(), loop.queue(),
                     loop.queue(), loop.Tag([=, &loop, &service](bool ok) {
                       if (!ok) return;
                       AcceptStreams(loop, service, request, on_stream);
                       on_stream(std::make_unique<Accepted>(call));
                     }));
}

}  // namespace nashd

#endif  // AGENT_NET_GRPC_STREAM_H_
