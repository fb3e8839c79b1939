#ifndef AGENT_CONSENSUS_CONSENSUS_METHOD_H_
#define AGENT_CONSENSUS_CONSENSUS_METHOD_H_

#include <memory>

#include "agent/seek/method.h"

namespace nashd {

// `consensus`: rounds of the paper's algorithm, with pauses to verify.
std::unique_ptr<Method> MakeConsensus(Seat seat);

}  // namespace nashd

#endif  // AGENT_CONSENSUS_CONSENSUS_METHOD_H_
