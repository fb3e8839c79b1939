#include "agent/cost/variable.h"

#include <algorithm>
#include <functional>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "agent/base/text.h"
#include "agent/cost/formula.h"

namespace nashd {
namespace {

char InFormula(char c) { return c == '-' || c == ' ' || c == '.' ? '_' : c; }

bool IsWrittenAs(const std::string& player, const std::string& name) {
  return std::ranges::equal(player, name, {}, InFormula);
}

// The meanings of one name, read as a whole or as STEM_COMPONENT.
class Meanings {
 public:
  explicit Meanings(const BackendContext& context)
      : game_(context.game), self_(context.self) {}

  void Add(const Variable& variable) {
    if (std::ranges::count(found_, variable) == 0) found_.push_back(variable);
  }

  // `component` counts from 1; without it the name must be a scalar's.
  void AddPlayer(int index, const std::string& stem,
                 std::optional<int> component) {
    const Player& player = game_.players[index];
    if (player.is_vector != component.has_value() ||
        component.value_or(1) > player.set.size()) {
      advice_ = player.is_vector
                    ? absl::StrCat("; '", player.name,
                                   "' chooses a vector, so write ", stem,
                                   "_1 to ", stem, "_", player.set.size())
                    : absl::StrCat("; '", player.name,
                                   "' chooses one number, so write ", stem);
    } else if (index == self_) {
      Add({.own_component = component.value_or(1) - 1});
    } else {
      Add({.other = player.offset + component.value_or(1) - 1});
    }
  }

  void AddTotal(std::optional<int> component) {
    int longest = 0;
    for (const Player& player : game_.players) {
      if (player.is_vector) longest = std::max(longest, player.set.size());
    }
    if (component ? *component > longest : longest > 0) {
      advice_ = longest > 0 ? absl::StrCat(
                                  "; with vector actions, write total_1 "
                                  "to total_",
                                  longest)
                            : "; no action is a vector, so write total";
      return;
    }
    Variable total{.total_component = component.value_or(1) - 1,
                   .totals_vectors = longest > 0};
    const Player& self = game_.players[self_];
    if (self.is_vector == total.totals_vectors &&
        *total.total_component < self.set.size()) {
      total.own_component = total.total_component;
    }
    Add(total);
  }

  void AddStem(const std::string& stem, std::optional<int> component,
               bool any_case) {
    const auto is = [&](const char* word) {
      return any_case ? absl::EqualsIgnoreCase(stem, word) : stem == word;
    };
    if (is("x")) AddPlayer(self_, stem, component);
    if (is("total")) AddTotal(component);
    for (int i = 0; i < game_.size(); ++i) {
      if (IsWrittenAs(game_.players[i].name, stem))
        AddPlayer(i, stem, component);
    }
  }

  const std::vector<Variable>& found() const { return found_; }
  const std::string& advice() const { return advice_; }

 private:
  const Game& game_;
  int self_;
  std::vector<Variable> found_;
  std::string advice_;
};

std::string Suggest(const std::string& name, const BackendContext& context) {
  std::vector<std::string> known = {"x", "total"};
  for (const auto& parameter : context.cost.parameters()) {
    known.push_back(parameter.name());
  }
  for (const Player& player : context.game.players) {
    std::ranges::transform(player.name,
                           std::back_inserter(known.emplace_back()), InFormula);
    if (player.name.starts_with(name + "-")) {
      return absl::StrCat("; write '", player.name, "' as ", known.back());
    }
  }
  const std::string guess = DidYouMean(name, known);
  return guess.empty() ? "; use x, total, a player's name or a parameter"
                       : guess;
}

}  // namespace

absl::StatusOr<Variable> Variable::Resolve(const std::string& name,
                                           const BackendContext& context) {
  Meanings meanings(context);
  for (const auto& parameter : context.cost.parameters()) {
    if (IsWrittenAs(parameter.name(), name)) {
      meanings.Add({.constant = parameter.value()});
    }
  }
  const size_t underscore = name.rfind('_');
  int component = 0;
  const bool has_component =
      underscore != std::string::npos &&
      absl::SimpleAtoi(name.substr(underscore + 1), &component);
  for (const bool any_case : {false, true}) {
    if (any_case && !meanings.found().empty()) break;
    meanings.AddStem(name, std::nullopt, any_case);
    if (has_component && component >= 1) {
      meanings.AddStem(name.substr(0, underscore), component, any_case);
    }
  }
  if (meanings.found().size() == 1) return meanings.found()[0];
  if (meanings.found().size() > 1) {
    return BadInput("'", name,
                    "' has several meanings; rename the player or parameter");
  }
  return BadInput("unknown variable '", Printable(name, 80), "'",
                  has_component && component == 0 ? "; components count from 1"
                  : meanings.advice().empty()     ? Suggest(name, context)
                                                  : meanings.advice());
}

std::optional<double> ParameterOf(const local::Cost& cost,
                                  const std::string& name) {
  for (const local::Cost::Parameter& parameter : cost.parameters()) {
    if (IsWrittenAs(parameter.name(), name)) return parameter.value();
  }
  return std::nullopt;
}

void DropUnusedParameters(local::Cost& cost) {
  std::vector<std::string> formulas(cost.gradient().begin(),
                                    cost.gradient().end()),
      used;
  if (cost.backend() == local::Cost::BACKEND_EXPRESSION)
    formulas.push_back(cost.target(0));
  for (const std::string& text : formulas) {
    if (const auto formula = Formula::Parse(text); formula.ok())
      std::ranges::copy((*formula)->variables(), std::back_inserter(used));
  }
  for (const local::Cost::Constraint& constraint : cost.constraints()) {
    used.emplace_back();
    for (const char c : WithPlainSymbols(constraint.formula()))
      IsNamePart(c) ? used.back() += c : used.emplace_back();
  }
  const auto is_unused = [&](const local::Cost::Parameter& parameter) {
    return std::ranges::none_of(used,
                                std::bind_front(IsWrittenAs, parameter.name()));
  };
  auto& parameters = *cost.mutable_parameters();
  parameters.erase(
      std::remove_if(parameters.begin(), parameters.end(), is_unused),
      parameters.end());
}

double Variable::OthersPart(const Game& game, int self,
                            absl::Span<const double> profile) const {
  if (other) return profile[*other];
  if (!total_component) return constant;
  double total = 0;
  for (int i = 0; i < game.size(); ++i) {
    if (i == self) continue;
    if (!totals_vectors) {
      total += profile[i];
    } else if (const Player& player = game.players[i];
               player.is_vector && *total_component < player.set.size()) {
      total += profile[player.offset + *total_component];
    }
  }
  return total;
}

}  // namespace nashd
