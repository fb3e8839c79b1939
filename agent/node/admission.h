#ifndef AGENT_NODE_ADMISSION_H_
#define AGENT_NODE_ADMISSION_H_

#include "agent/game/lineup.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// Stands for a list of actions in a roll call. Never 0.
uint32_t DigestOf(const ActionSets& actions);

// The chair's decision on a complete roll call, whose entries are in player
// order. It admits the edits that agree with the others' files and leave the
// limits a way. Those that were in a run that was spoilt are first tried
// one by one. One that has failed alone is tried again when there is no other.
v1::Opening Admit(const v1::RollCall& all, const v1::Assignment& assignment,
                  const Game& outline);

}  // namespace nashd

#endif  // AGENT_NODE_ADMISSION_H_
