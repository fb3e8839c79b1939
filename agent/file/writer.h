#ifndef AGENT_FILE_WRITER_H_
#define AGENT_FILE_WRITER_H_

#include <string>

#include "nashd/local/setup.pb.h"

namespace nashd {

// A game file that reads back as `setup`: the whole public game, and the cost
// of that one player. Its columns must be written beside it.
std::string WriteGameFile(const local::Setup& setup);

// The name and the content of a table with just that column.
std::string TableFileOf(const local::Cost::Parameter& column);
std::string WriteTable(const local::Cost::Parameter& column);

}  // namespace nashd

#endif  // AGENT_FILE_WRITER_H_
