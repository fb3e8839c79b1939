#ifndef AGENT_REPLY_BEST_REPLY_METHOD_H_
#define AGENT_REPLY_BEST_REPLY_METHOD_H_

#include <memory>

#include "agent/seek/method.h"

namespace nashd {

// `best-reply`: sweeps in which every player finds its best reply to a common
// profile, from which the chair plans the next one.
std::unique_ptr<Method> MakeBestReply(Seat seat);

}  // namespace nashd

#endif  // AGENT_REPLY_BEST_REPLY_METHOD_H_
