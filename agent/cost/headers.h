#ifndef AGENT_COST_HEADERS_H_
#define AGENT_COST_HEADERS_H_

#include <string>
#include <utility>
#include <vector>

#include "agent/base/status.h"
#include "nashd/local/setup.pb.h"

namespace nashd {

// Names and values.
using Headers = std::vector<std::pair<std::string, std::string>>;

// Those of an `http` backend, as its variables and files have them now. Errors
// are BadInput, and show no value.
absl::StatusOr<Headers> ReadHeaders(const local::Cost& cost);

// `text` without their values, which a server may well repeat in a refusal.
std::string WithoutSecrets(std::string text, const Headers& headers);

}  // namespace nashd

#endif  // AGENT_COST_HEADERS_H_
