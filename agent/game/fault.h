#ifndef AGENT_GAME_FAULT_H_
#define AGENT_GAME_FAULT_H_

#include <string>

#include "absl/strings/cord.h"
#include "agent/base/status.h"

namespace nashd {

inline constexpr absl::string_view kFaultKeyPayload = "nashd/key";

// A fault in a game at `key`, a path such as "players[2].action.min". The path
// rides along, so that the reader of a file can name the line.
template <typename... Parts>
absl::Status FaultAt(const std::string& key, const Parts&... parts) {
  absl::Status status = BadInput(parts...);
  status.SetPayload(kFaultKeyPayload, absl::Cord(key));
  return status;
}

inline std::string KeyOfFault(const absl::Status& status) {
  return std::string(
      status.GetPayload(kFaultKeyPayload).value_or(absl::Cord()));
}

inline std::string ItemKey(absl::string_view list, int index) {
  return absl::StrCat(list, "[", index, "]");
}

}  // namespace nashd

#endif  // AGENT_GAME_FAULT_H_
