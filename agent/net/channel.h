#ifndef AGENT_NET_CHANNEL_H_
#define AGENT_NET_CHANNEL_H_

#include <chrono>
#include <memory>
#include <string>

#include "agent/net/security.h"

namespace grpc {
class Channel;
class ClientContext;
class ServerContext;
class Status;
}  // namespace grpc

namespace nashd {

inline constexpr int kMaxMessageBytes = 64 << 20;
// A fixed flow-control window saves the pings that would gauge one.
inline constexpr int kWindowBytes = 1 << 20;
// A silent connection is pinged this often, and dropped if it stays silent.
// gRPC answers pings by itself, however long a measurement takes.
inline constexpr int kPingEveryMs = 3000, kPingTimeoutMs = 4000;
// For other servers than nashd's, which by default hang up on a client that
// pings within five minutes, and may be slow to answer.
inline constexpr int kForeignPingEveryMs = 330'000,
                     kForeignPingTimeoutMs = 30'000;
// On a slow link a ping would wait behind a large message, and time out. So
// each end of a stream says something whenever a whole tick has passed without,
// and the other end has no cause to ping.
inline constexpr std::chrono::seconds kHeartbeatTick(1);
// For the handshakes of a distant host. One that does not answer at all is
// given up after the pings' timeout, which gRPC also sets on the socket.
inline constexpr int kConnectTimeoutMs = 30'000;

// Must come before any other use of gRPC, and may be repeated.
void InitializeGrpc();

// Someone to call.
struct Remote {
  std::string address;
  // With TLS, who it must prove to be; if empty, the host of its address.
  std::string identity;
  Security security;
  // It is no daemon or coordinator.
  bool is_foreign = false;
  // What a Lookup has found for the address, if anything.
  std::string target;
};

// A channel that shares nothing with any other, so that a new one resolves the
// name and connects at once, whatever became of the last.
std::shared_ptr<grpc::Channel> OpenChannel(const Remote& remote);

// Whether the caller has proved this identity. Without TLS anyone may be
// anyone.
bool IsCaller(const grpc::ServerContext& context, const std::string& identity);
grpc::Status RequireOperator(const grpc::ServerContext& context);
// For the log, as in "the operator at 127.0.0.1:41234".
std::string DescribeOperator(const grpc::ServerContext& context);

absl::Status FromGrpc(const grpc::Status& status);
grpc::Status ToGrpc(const absl::Status& status);

}  // namespace nashd

#endif  // AGENT_NET_CHANNEL_H_
