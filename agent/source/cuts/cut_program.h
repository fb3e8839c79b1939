#ifndef AGENT_SOURCE_CUTS_CUT_PROGRAM_H_
#define AGENT_SOURCE_CUTS_CUT_PROGRAM_H_

#include "agent/source/action_program.h"
#include "agent/source/cuts/knowledge.h"

namespace nashd {

// The model, which must have a cut, as a program around `action`. One further
// variable is the height of the highest piece above the gentlest one. While the
// model is rough, the program has its damping too.
ActionProgram ProgramOfCuts(const Learning& learning, const Action& action);

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_CUT_PROGRAM_H_
