#include "agent/net/channel.h"

#include <grpc/grpc.h>
#include <grpc/support/log.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/server_context.h>
#include <malloc.h>

#include <algorithm>

#include "absl/strings/str_replace.h"
#include "absl/synchronization/mutex.h"
#include "agent/game/address.h"
#include "agent/program/log.h"

namespace nashd {

namespace {

// The DNS resolver takes milliseconds to start, even with nothing to look up.
std::string Target(const std::string& text) {
  const absl::StatusOr<Address> address = Address::Parse(text);
  if (!address.ok() || !address->IsIpLiteral()) return "dns:///" + text;
  return (text.starts_with('[') ? "ipv6:" : "ipv4:") + text;
}

}  // namespace

void InitializeGrpc() {
  // Debian's Abseil has this debugging aid on; it is slow and cries wolf.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  gpr_set_log_function([](gpr_log_func_args* entry) {
    Log(Level::kDebug, "gRPC: ", entry->message);
  });
  // Its dozen threads are mostly idle, and a heap for each takes time and
  // memory.
  mallopt(M_ARENA_MAX, 1);
  // Its default resolver knows only DNS and /etc/hosts.
  setenv("GRPC_DNS_RESOLVER", "native", 0);
  // Held for good, or each last channel to close would tear gRPC down.
  grpc_init();
}

std::shared_ptr<grpc::Channel> OpenChannel(const Remote& remote) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_CHANNELZ, 0);
  arguments.SetInt(GRPC_ARG_SERVICE_CONFIG_DISABLE_RESOLUTION, 1);
  // Despite its name, this is how long connecting may take.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, kConnectTimeoutMs);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS,
                   remote.is_foreign ? kForeignPingEveryMs : kPingEveryMs);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS,
                   remote.is_foreign ? kForeignPingTimeoutMs : kPingTimeoutMs);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  arguments.SetInt(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, kWindowBytes);
  arguments.SetMaxReceiveMessageSize(kMaxMessageBytes);
  const Security& security = remote.security;
  if (security.has_tls() && !remote.identity.empty())
    arguments.SetSslTargetNameOverride(remote.identity);
  return grpc::CreateCustomChannel(
      remote.target.empty() ? Target(remote.address) : remote.target,
      security.has_tls()
          ? grpc::SslCredentials(
                {security.authority, security.key, security.certificate})
          : grpc::InsecureChannelCredentials(),
      arguments);
}

bool IsCaller(const grpc::ServerContext& context, const std::string& identity) {
  const auto has = [&](const char* property, const std::string& value) {
    const auto caller = context.auth_context();
    return caller && std::ranges::count(caller->FindPropertyValues(property),
                                        grpc::string_ref(value)) > 0;
  };
  return has(GRPC_TRANSPORT_SECURITY_TYPE_PROPERTY_NAME, "insecure") ||
         has(GRPC_X509_SAN_PROPERTY_NAME, identity);
}

grpc::Status RequireOperator(const grpc::ServerContext& context) {
  if (IsCaller(context, kOperatorIdentity)) return grpc::Status::OK;
  return {grpc::PERMISSION_DENIED, "this takes the operator's certificate"};
}

std::string DescribeOperator(const grpc::ServerContext& context) {
  const std::string peer = context.peer();
  return "the operator at " +
         absl::StrReplaceAll(peer.substr(peer.find(':') + 1),
                             {{"%5B", "["}, {"%5D", "]"}});
}

absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()),
          status.error_message()};
}

grpc::Status ToGrpc(const absl::Status& status) {
  return {static_cast<grpc::StatusCode>(status.code()), MessageOf(status)};
}

}  // namespace nashd
