#include "agent/methods/methods.h"

#include "agent/consensus/consensus_method.h"
#include "agent/reply/best_reply_method.h"
#include "agent/reply/crowd_method.h"

namespace nashd {

std::unique_ptr<Method> MakeMethod(Seat seat) {
  switch (seat.game->method) {
    case MethodName::kBestReply:
      return (seat.game->crowd ? MakeCrowdMethod
                               : MakeBestReply)(std::move(seat));
    case MethodName::kConsensus:
      return MakeConsensus(std::move(seat));
  }
  return nullptr;
}

}  // namespace nashd
