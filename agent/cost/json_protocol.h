#ifndef AGENT_COST_JSON_PROTOCOL_H_
#define AGENT_COST_JSON_PROTOCOL_H_

#include <string>
#include <vector>

#include "absl/types/span.h"
#include "agent/base/status.h"
#include "agent/game/game.h"
#include "agent/game/measurement.h"

// The JSON that backends speak. Numbers round-trip exactly.
namespace nashd {

// One line, without its line feed.
std::string RequestJson(const Game& game, int self, const Request& request);

// A number, or a list for a vector player.
std::string ActionJson(const Player& player, absl::Span<const double> action);

// A map from each part's name to its piece of the plan.
std::string PartsJson(const std::vector<std::string>& names,
                      absl::Span<const double> plan, bool is_vector);

std::string ReplyJson(absl::Span<const double> costs);

// The costs in a reply, with NaN for `null`. It also takes NaN and Infinity as
// Python writes them. An error shows the reply.
absl::StatusOr<std::vector<double>> ParseReply(const std::string& reply);

// Any larger cost is as good as infinite.
inline constexpr double kLargestCost = 1e150;

// Fails unless there are `expected` figures, and none is infinitely good. An
// error shows them.
absl::Status CheckFigures(absl::Span<const double> figures, size_t expected,
                          bool are_payoffs);

// "\n  label: text", for showing evidence under an error; "" without text.
std::string Exhibit(const char* label, const std::string& text);

}  // namespace nashd

#endif  // AGENT_COST_JSON_PROTOCOL_H_
