#ifndef AGENT_NET_CHANNEL_H_
#define AGENT_NET_CHANNEL_H_

#include <memory>
#include <string>

#include "absl/status/status.h"

namespace grpc {
class Channel;
class ClientContext;
class Status;
}  // namespace grpc

namespace nashd {

inline constexpr int kMaxMessageBytes = 64 << 20;
// A silent connection is pinged this often, and dropped if it stays silent.
// gRPC answers pings by itself, however long a measurement takes.
inline constexpr int kPingEveryMs = 3000, kPingTimeoutMs = 4000;

// Must come before any other use of gRPC.
void InitializeGrpc();

// A channel that shares nothing with any other, so that a new one resolves the
// name and connects at once, whatever became of the last.
std::shared_ptr<grpc::Channel> OpenChannel(const std::string& address);

absl::Status FromGrpc(const grpc::Status& status);
grpc::Status ToGrpc(const absl::Status& status);

}  // namespace nashd

#endif  // AGENT_NET_CHANNEL_H_
