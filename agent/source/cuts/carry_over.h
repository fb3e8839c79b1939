#ifndef AGENT_SOURCE_CUTS_CARRY_OVER_H_
#define AGENT_SOURCE_CUTS_CARRY_OVER_H_

#include "agent/source/cuts/knowledge.h"

namespace nashd {

// Gives `into`, which is empty, the model that `from` has for another set of
// the same size, as after an edit of the bounds. Cuts are moved into the new
// set along their pieces, and the next study checks each before it relies on
// it. Where too little would hold, `into` stays empty.
void CarryOver(const Knowledge& from, Knowledge& into);

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_CARRY_OVER_H_
