#ifndef AGENT_FILE_WRITER_H_
#define AGENT_FILE_WRITER_H_

#include <string>

#include "nashd/local/setup.pb.h"

namespace nashd {

// A game file that reads back as `setup`: the whole public game, and the cost
// of that one player.
std::string WriteGameFile(const local::Setup& setup);

}  // namespace nashd

#endif  // AGENT_FILE_WRITER_H_
