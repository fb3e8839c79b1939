#ifndef AGENT_FILE_DECODE_H_
#define AGENT_FILE_DECODE_H_

#include <string>

#include "agent/base/status.h"

namespace nashd {

// A text file's content as UTF-8 with line feeds and no byte-order mark. Takes
// UTF-8, UTF-16 and UTF-32, and reads anything else as Windows-1252.
absl::StatusOr<std::string> DecodeText(std::string bytes);

}  // namespace nashd

#endif  // AGENT_FILE_DECODE_H_
