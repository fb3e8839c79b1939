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

// The same for an outline, which knows neither actions nor limits.
Aspects AspectsOfOutline(const Game& outline);

// Single ones of those. The second is not named, and has the digest 0 if the
// action is invalid.
v1::Hello::Aspect LimitsAspect(const Game& game);
v1::Hello::Aspect ActionAspect(const v1::ActionSet& action);

// What differs, such as "the seed (1 versus 2)", or "" if nothing does.
std::string Disagreement(const Aspects& first, const Aspects& second);
// Likewise, apart from the actions, and from limits that only one side knows.
std::string DisagreementInOutline(Aspects first, Aspects second);

}  // namespace nashd

#endif  // AGENT_GAME_AGREEMENT_H_
