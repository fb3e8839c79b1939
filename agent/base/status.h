#ifndef AGENT_BASE_STATUS_H_
#define AGENT_BASE_STATUS_H_

#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"

#define RETURN_IF_ERROR(expression)                                     \
  do {                                                                  \
    if (absl::Status macro_status = (expression); !macro_status.ok()) { \
      return macro_status;                                              \
    }                                                                   \
  } while (false)

#define NASHD_JOIN_TOKENS(a, b) a##b
#define NASHD_JOIN(a, b) NASHD_JOIN_TOKENS(a, b)
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declarations.
#define NASHD_ASSIGN_OR_RETURN(result, target, expression) \
  auto result = (expression);                              \
  if (!(result).ok()) return (result).status();            \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)
#define ASSIGN_OR_RETURN(target, expression) \
  NASHD_ASSIGN_OR_RETURN(NASHD_JOIN(result_, __LINE__), target, expression)

namespace nashd {

// The user's input is at fault. Programs exit with 2 on this code alone.
template <typename... Parts>
absl::Status BadInput(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

// Something broke at run time.
template <typename... Parts>
absl::Status Failure(const Parts&... parts) {
  return absl::UnavailableError(absl::StrCat(parts...));
}

// The same error, with "context: " before its message.
inline absl::Status Within(absl::string_view context,
                           const absl::Status& status) {
  if (status.ok()) return status;
  return {status.code(), absl::StrCat(context, ": ", status.message())};
}

inline std::string MessageOf(const absl::Status& status) {
  return std::string(status.message());
}

}  // namespace nashd

#endif  // AGENT_BASE_STATUS_H_
