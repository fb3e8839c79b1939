#ifndef AGENT_REMOTE_HTTP_POST_H_
#define AGENT_REMOTE_HTTP_POST_H_

#include <string>

#include "absl/time/time.h"
#include "agent/base/cancellation.h"
#include "agent/cost/headers.h"
#include "agent/game/address.h"

namespace nashd {

struct HttpReply {
  int status = 0;
  std::string body;
  // Of a redirect, which is not followed.
  std::string target;
  // Not positive unless the server asks for a pause.
  absl::Duration retry_after;
};

// Posts JSON on a connection of its own, through no proxy. A server that
// handles one connection at a time can so serve several players.
absl::StatusOr<HttpReply> PostJson(const Url& url, const Headers& headers,
                                   const std::string& json, absl::Time deadline,
                                   const Cancellation& cancellation);

}  // namespace nashd

#endif  // AGENT_REMOTE_HTTP_POST_H_
