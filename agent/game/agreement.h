#ifndef AGENT_GAME_AGREEMENT_H_
#define AGENT_GAME_AGREEMENT_H_

#include <string>

#include "agent/game/game.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

using Aspects = google::protobuf::RepeatedPtrField<v1::Hello::Aspect>;

// Digests of all that the players' files must agree on. Addresses and the
// game's name may differ, and so may the way in which a thing is written.
// Stored state holds these too, so an aspect's text must never change. An
// empty text equals an absent aspect, which is how new ones are added.
Aspects AspectsOf(const Game& game);

// What differs, such as "the seed (1 versus 2)", or "" if nothing does.
std::string Disagreement(const Aspects& first, const Aspects& second);

}  // namespace nashd

#endif  // AGENT_GAME_AGREEMENT_H_
