#include "agent/cost/json_protocol.h"

#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "agent/base/text.h"
#include "agent/cost/cost_backend.h"

namespace nashd {
namespace {

constexpr double kInfinityStandIn = 1e308;

// JSON has no NaN or infinity, but many programs write them all the same. Text
// is changed too, which only ever reaches the user as it was written.
std::string WithStrictNumbers(const std::string& reply) {
  return absl::StrReplaceAll(reply, {{"-NaN", "null"},
                                     {"NaN", "null"},
                                     {"-nan", "null"},
                                     {"nan", "null"},
                                     {"Infinity", "1e308"},
                                     {"Inf", "1e308"},
                                     {"inf", "1e308"}});
}

// Always with a point or an exponent, so that typed readers see a real number.
void AppendNumber(std::string* out, double value) {
  if (!std::isfinite(value)) {
    *out += std::isnan(value) ? "NaN" : value > 0 ? "Infinity" : "-Infinity";
    return;
  }
  const std::string text = ExactText(value);
  absl::StrAppend(out, text,
                  text.find_first_of(".e") == std::string::npos ? ".0" : "");
}

std::string ListJson(absl::Span<const double> values) {
  return absl::StrCat("[", absl::StrJoin(values, ", ", AppendNumber), "]");
}

}  // namespace

std::string ActionJson(const Player& player, absl::Span<const double> action) {
  return player.is_vector ? ListJson(action)
                          : absl::StrJoin(action, "", AppendNumber);
}

// Parts' names need no escaping.
std::string PartsJson(const std::vector<std::string>& names,
                      absl::Span<const double> plan, bool is_vector) {
  const size_t size = plan.size() / names.size();
  std::string json = "{";
  for (size_t k = 0; k < names.size(); ++k) {
    absl::StrAppend(
        &json, k > 0 ? ", \"" : "\"", names[k], "\": ",
        ActionJson({.is_vector = is_vector}, plan.subspan(k * size, size)));
  }
  return json + "}";
}

// Players' names need no escaping.
std::string RequestJson(const Game& game, int self, const Request& request) {
  std::string before = "{", after;
  for (int i = 0; i < game.size(); ++i) {
    const Player& player = game.players[i];
    absl::StrAppend(
        i <= self ? &before : &after, i > 0 ? ", \"" : "\"", player.name,
        "\": ",
        i == self ? "" : ActionJson(player, player.In(request.profile)));
  }
  std::vector<std::string> profiles, parts;
  for (size_t k = 0; k < request.actions.size(); ++k) {
    const Player& player = game.players[self];
    profiles.push_back(
        absl::StrCat(before, ActionJson(player, request.NetAt(k)), after, "}"));
    if (request.parts)
      parts.push_back(PartsJson(request.parts->names, request.actions[k],
                                player.is_vector));
  }
  return absl::StrCat(
      R"({"player": ")", game.players[self].name, "\"",
      request.round ? absl::StrCat(", \"round\": ", *request.round) : "",
      request.as_of
          ? absl::StrCat(R"(, "as_of": ")", TimeText(*request.as_of), "\"")
          : "",
      ", \"profiles\": [", absl::StrJoin(profiles, ", "),
      parts.empty() ? "" : "], \"parts\": [", absl::StrJoin(parts, ", "), "]}");
}

std::string ReplyJson(absl::Span<const double> costs) {
  return absl::StrCat("{\"costs\": ", ListJson(costs), "}");
}

absl::StatusOr<std::vector<double>> ParseReply(const std::string& reply) {
  const auto refuse = [&](const std::string& cause) {
    return Failure(cause, Exhibit("reply", reply));
  };
  const auto json =
      nlohmann::json::parse(WithStrictNumbers(reply), nullptr, false);
  if (!json.is_object())
    return refuse("the reply is not a JSON object; logs belong on stderr");
  if (const auto error = json.find("error");
      error != json.end() && !error->is_null()) {
    return ModelError("the backend reported an error", Exhibit("reply", reply));
  }
  const auto list = json.find("costs");
  if (list == json.end() || !list->is_array()) {
    return refuse("the reply has no list \"costs\"");
  }
  std::vector<double> costs;
  for (const nlohmann::json& cost : *list) {
    if (!cost.is_number() && !cost.is_null())
      return refuse("a cost is not a number");
    const double value = cost.is_null() ? NAN : cost.get<double>();
    costs.push_back(std::abs(value) == kInfinityStandIn ? value * HUGE_VAL
                                                        : value);
  }
  return costs;
}

absl::Status CheckFigures(absl::Span<const double> figures, size_t expected,
                          bool are_payoffs) {
  std::string cause;
  for (const double figure : figures) {
    if ((are_payoffs ? figure : -figure) > kLargestCost)
      cause =
          are_payoffs ? "a payoff is above 1e150" : "a cost is below -1e150";
  }
  if (figures.size() != expected) {
    cause = absl::StrCat("expected ", expected,
                         " costs, one per profile, but got ", figures.size());
  }
  if (cause.empty()) return absl::OkStatus();
  return Failure(cause, Exhibit("reply", ReplyJson(figures)));
}

std::string Exhibit(const char* label, const std::string& text) {
  const std::string shown = Printable(absl::StripAsciiWhitespace(text), 2100);
  if (shown.empty()) return "";
  return absl::StrCat("\n  ", label, ": ",
                      absl::StrReplaceAll(shown, {{"\n", "\n    "}}));
}

}  // namespace nashd
