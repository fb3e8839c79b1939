#include "agent/net/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <netdb.h>

#include "agent/base/file.h"
#include "agent/game/address.h"
#include "agent/net/channel.h"
#include "agent/net/watch.h"
#include "grpc/health/v1/health.grpc.pb.h"

namespace nashd {
namespace {

// gRPC gives no cause, and is content if it can bind just one of a name's
// addresses.
absl::Status CheckBindable(const std::string& text) {
  ASSIGN_OR_RETURN(const Address address, Address::Parse(text));
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error =
          getaddrinfo(address.host.c_str(), absl::StrCat(address.port).c_str(),
                      &hints, &found)) {
    return Failure("cannot listen on ", text, ": ", gai_strerror(error));
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> list(found,
                                                            freeaddrinfo);
  absl::Status failure;
  bool can_bind = false;
  for (const addrinfo* entry = found; entry != nullptr;
       entry = entry->ai_next) {
    const Descriptor probe(
        socket(entry->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
    const int on = 1;
    setsockopt(probe.get(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
    if (bind(probe.get(), entry->ai_addr, entry->ai_addrlen) == 0) {
      can_bind = true;
    } else if (errno == EADDRINUSE) {
      return Failure("cannot listen on ", text, ": the port is already in use");
    } else {
      failure = SystemFailure("cannot listen on " + text);
    }
  }
  return can_bind ? absl::OkStatus() : failure;
}

namespace health = grpc::health::v1;

// gRPC's built-in one starts threads that take the sockets from the loop, which
// costs a hand-over on every message.
class HealthService : public health::Health::Service {
 public:
  grpc::Status Check(grpc::ServerContext* /*context*/,
                     const health::HealthCheckRequest* request,
                     health::HealthCheckResponse* response) override {
    *response = Look(*request);
    if (response->status() == health::HealthCheckResponse::SERVING)
      return grpc::Status::OK;
    return {grpc::NOT_FOUND,
            "ask about the whole server, with an empty service name"};
  }

  grpc::Status Watch(
      grpc::ServerContext* context, const health::HealthCheckRequest* request,
      grpc::ServerWriter<health::HealthCheckResponse>* writer) override {
    return nashd::Watch(
        *context, *writer, [&] { return Look(*request); }, std::identity(),
        [](const auto& /*response*/) { return false; });
  }

 private:
  static health::HealthCheckResponse Look(
      const health::HealthCheckRequest& request) {
    health::HealthCheckResponse response;
    response.set_status(request.service().empty()
                            ? health::HealthCheckResponse::SERVING
                            : health::HealthCheckResponse::SERVICE_UNKNOWN);
    return response;
  }
};

std::shared_ptr<grpc::ServerCredentials> Credentials(const Security& security) {
  if (!security.has_tls()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options(
      GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = security.authority;
  options.pem_key_cert_pairs = {{security.key, security.certificate}};
  return grpc::SslServerCredentials(options);
}

std::unique_ptr<grpc::ServerBuilder> MakeBuilder() {
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  auto builder = std::make_unique<grpc::ServerBuilder>();
  builder->AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder->AddChannelArgument(GRPC_ARG_ENABLE_CHANNELZ, 0);
  builder->AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kPingEveryMs);
  builder->AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kPingTimeoutMs);
  builder->AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder->AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
  builder->AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  builder->AddChannelArgument(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES,
                              kWindowBytes);
  builder->SetMaxReceiveMessageSize(kMaxMessageBytes);
  return builder;
}

}  // namespace

Server::Server()
    : builder_(MakeBuilder()),
      loop_(std::make_unique<Loop>(builder_->AddCompletionQueue())) {
  Add(std::make_shared<HealthService>());
}

Server::~Server() { Shutdown(); }

void Server::Add(std::shared_ptr<grpc::Service> service,
                 Loop::Task on_listening) {
  builder_->RegisterService(service.get());
  services_.push_back(std::move(service));
  if (on_listening) on_listening_.push_back(std::move(on_listening));
}

absl::Status Server::Listen(const std::string& address,
                            const Security& security) {
  if (!address.empty()) {
    RETURN_IF_ERROR(CheckBindable(address));
    builder_->AddListeningPort(address, Credentials(security));
  }
  server_ = builder_->BuildAndStart();
  if (!server_)
    return Failure("cannot listen on ", address, ": is the port in use?");
  for (const Loop::Task& task : on_listening_) task();
  return absl::OkStatus();
}

void Server::Shutdown() {
  if (!server_) return;
  // Without a deadline it would wait for open streams for ever.
  loop_->Await([this] { server_->Shutdown(std::chrono::system_clock::now()); });
  server_.reset();
}

}  // namespace nashd
