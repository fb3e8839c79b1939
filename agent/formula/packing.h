#ifndef AGENT_FORMULA_PACKING_H_
#define AGENT_FORMULA_PACKING_H_

#include "agent/formula/program.h"

namespace nashd {

// The same program in a smaller array: without the constants that no step
// reads, and with a result's place used again once nothing will read it. The
// steps per request must come first. It keeps no demands, and of the names only
// those that change.
Program Packed(Program program);

}  // namespace nashd

#endif  // AGENT_FORMULA_PACKING_H_
