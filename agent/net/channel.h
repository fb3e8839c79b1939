#ifndef AGENT_NET_CHANNEL_H_
#define AGENT_NET_CHANNEL_H_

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

// Must come before any other use of gRPC, and may be repeated.
void InitializeGrpc();

// Someone to call.
struct Remote {
  std::string address;
  // With TLS, who it must prove to be; if empty, the host of its address.
  std::string identity;
  Security security;
  // Other servers than nashd's hang up on a client that pings them often.
  bool takes_pings = true;
};

// A channel that shares nothing with any other, so that a new one resolves the
// name and connects at once, whatever became of the last.
std::shared_ptr<grpc::Channel> OpenChannel(const Remote& remote);

// Whether the caller has proved this identity. Without TLS anyone may be
// anyone.
bool IsCaller(const grpc::ServerContext& context, const std::string& identity);
grpc::Status RequireOperator(const grpc::ServerContext& context);

absl::Status FromGrpc(const grpc::Status& status);
grpc::Status ToGrpc(const absl::Status& status);

}  // namespace nashd

#endif  // AGENT_NET_CHANNEL_H_
