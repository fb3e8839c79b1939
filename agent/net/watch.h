#ifndef AGENT_NET_WATCH_H_
#define AGENT_NET_WATCH_H_

#include <grpcpp/server_context.h>
#include <grpcpp/support/sync_stream.h>

#include <chrono>
#include <string>
#include <thread>

#include "nashd/v1/agent.pb.h"

namespace nashd {

// Clears what changes with time alone.
inline void ClearClocks(v1::AgentStatus& status) {
  status.clear_blocked_seconds();
  status.clear_counters();
  status.clear_result_age_seconds();
}

// Serves a WatchStatus call: writes `get()` now and whenever `essence` of it
// changes, until the caller leaves or `is_last` holds.
template <typename Status, typename Get, typename Essence, typename IsLast>
grpc::Status Watch(const grpc::ServerContext& context,
                   grpc::ServerWriter<Status>& writer, Get get, Essence essence,
                   IsLast is_last) {
  std::string written = "nothing yet";
  while (!context.IsCancelled()) {
    const Status status = get();
    if (std::string now = essence(status).SerializeAsString(); now != written) {
      if (!writer.Write(status) || is_last(status)) break;
      written = std::move(now);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
  }
  return grpc::Status::OK;
}

}  // namespace nashd

#endif  // AGENT_NET_WATCH_H_
