#ifndef AGENT_GAME_ADDRESS_H_
#define AGENT_GAME_ADDRESS_H_

#include <string>

#include "agent/base/status.h"

namespace nashd {

struct Address {
  // Takes HOST:PORT, with an IPv6 host in brackets.
  static absl::StatusOr<Address> Parse(const std::string& text);

  std::string ToString() const;
  bool IsIpLiteral() const;
  // Judged by the text alone: a name other than localhost is not loopback.
  bool IsLoopback() const;
  // 0.0.0.0 or [::], which one can listen on but not call.
  bool IsWildcard() const;

  std::string host;
  int port = 0;
};

struct Url {
  // Takes http:// or https://, a host, and optionally a port and a path.
  static absl::StatusOr<Url> Parse(const std::string& text);

  bool is_https = false;
  Address address;
  // With its query, as written but for the fragment, and for escaping spaces
  // and what is not ASCII.
  std::string path;
};

}  // namespace nashd

#endif  // AGENT_GAME_ADDRESS_H_
