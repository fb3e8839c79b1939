#ifndef AGENT_REPLY_CROWD_METHOD_H_
#define AGENT_REPLY_CROWD_METHOD_H_

#include <memory>

#include "agent/seek/method.h"

namespace nashd {

// `best-reply` under `coupling: total`. Each player keeps its action and all
// that is known of its cost, and reports only what adds up.
std::unique_ptr<Method> MakeCrowdMethod(Seat seat);

}  // namespace nashd

#endif  // AGENT_REPLY_CROWD_METHOD_H_
