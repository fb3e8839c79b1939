#ifndef AGENT_NODE_ADMISSION_H_
#define AGENT_NODE_ADMISSION_H_

#include "agent/game/lineup.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// Stands for a list of actions in a roll call. Never 0.
uint32_t DigestOf(const ActionSets& actions);

// The chair's decision on a complete roll call, whose entries are in player
// order. It admits the edits that agree with the others' files and leave the
// limits a way. Of those that have spoilt a run, it admits one at most, and
// only alone, so that the next failure has one suspect.
v1::Opening Admit(const v1::RollCall& all, const v1::Assignment& assignment,
                  const Game& outline);

}  // namespace nashd

#endif  // AGENT_NODE_ADMISSION_H_
