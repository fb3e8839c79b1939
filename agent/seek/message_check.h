#ifndef AGENT_SEEK_MESSAGE_CHECK_H_
#define AGENT_SEEK_MESSAGE_CHECK_H_

#include "absl/status/status.h"
#include "agent/game/game.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// How many messages an honest sender can be ahead of its receiver: its own
// progress depends on the receiver's, by way of a cycle in the graph.
int64_t MaxLead(const Game& game);

// Refuses a message from player `from` that could harm a Seeker in `round`:
// wrong sizes, numbers that are not finite, actions outside their sets, or
// rounds out of reach.
absl::Status CheckMessage(const Game& game, int from, int64_t round,
                          const v1::Message& message);

}  // namespace nashd

#endif  // AGENT_SEEK_MESSAGE_CHECK_H_
