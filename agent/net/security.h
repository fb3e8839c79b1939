#ifndef AGENT_NET_SECURITY_H_
#define AGENT_NET_SECURITY_H_

#include <string>

#include "agent/base/status.h"

namespace nashd {

// Who someone is stands in its certificate, as a DNS name that no real host
// has. Callers ask for that name, so it does not matter how they reach a
// daemon.
inline constexpr absl::string_view kIdentitySuffix = ".nashd.invalid";
inline constexpr char kOperatorIdentity[] = "operator.nashd.invalid";
inline constexpr char kCoordinatorIdentity[] = "coordinator.nashd.invalid";
// Held by every agent, and by the coordinator.
inline constexpr char kDaemonIdentity[] = "daemon.nashd.invalid";
std::string PlayerIdentity(const std::string& player);

// The PEM text of a --tls-dir, or nothing for plain text.
struct Security {
  // An empty `folder` means plain text. Otherwise fails with BadInput unless it
  // holds a valid certificate of `identity`, called `who` in messages, with its
  // key and its authority. One that is not valid yet is a Failure instead.
  static absl::StatusOr<Security> Load(const std::string& folder,
                                       const std::string& identity,
                                       const std::string& who);

  bool has_tls() const { return !certificate.empty(); }

  std::string authority, certificate, key;
};

// Where a daemon serves, and how, as its flags say.
struct Exposure {
  // Fails with BadInput if it would let strangers in without --insecure.
  absl::Status Check() const;

  std::string listen, http, tls_dir;
  bool insecure = false;
};

}  // namespace nashd

#endif  // AGENT_NET_SECURITY_H_
