#ifndef AGENT_REMOTE_REMOTE_BACKENDS_H_
#define AGENT_REMOTE_REMOTE_BACKENDS_H_

#include <memory>

#include "agent/cost/backends.h"
#include "agent/net/security.h"

// The cost backends that are servers. They connect when first asked.
namespace nashd {

std::unique_ptr<CostBackend> MakeHttpBackend(const BackendContext& context);

// With TLS it shows the player's certificate, and expects one of the same
// authority for the host in its address.
std::unique_ptr<CostBackend> MakeGrpcBackend(const BackendContext& context,
                                             const Security& security);

inline BackendFactory RemoteBackends(const Security& security) {
  return [security](const BackendContext& context) {
    return context.cost.backend() == local::Cost::BACKEND_HTTP
               ? MakeHttpBackend(context)
               : MakeGrpcBackend(context, security);
  };
}

}  // namespace nashd

#endif  // AGENT_REMOTE_REMOTE_BACKENDS_H_
