#ifndef AGENT_PROGRAM_LOG_H_
#define AGENT_PROGRAM_LOG_H_

#include <string>

#include "agent/base/status.h"

namespace nashd {

enum class Level { kDebug = 1, kInfo, kWarning, kError };

// Sends the log to standard error. `level` is debug, info, warning, error or
// off.
absl::Status StartLogging(const std::string& name, const std::string& level);

void LogLine(Level level, const std::string& line);

template <typename... Parts>
void Log(Level level, const Parts&... parts) {
  LogLine(level, absl::StrCat(parts...));
}

}  // namespace nashd

#endif  // AGENT_PROGRAM_LOG_H_
