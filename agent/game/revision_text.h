#ifndef AGENT_GAME_REVISION_TEXT_H_
#define AGENT_GAME_REVISION_TEXT_H_

#include <string>

#include "nashd/v1/coordinator.pb.h"

namespace nashd {

// For the log, as in "revision 3: 'c0' is absent; the limits changed".
std::string DescribeRevision(const v1::Assignment& before,
                             const v1::Assignment& after);

}  // namespace nashd

#endif  // AGENT_GAME_REVISION_TEXT_H_
