#include "agent/game/variable.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "agent/base/text.h"

namespace nashd {
namespace {

using Kind = Variable::Kind;

// A name, read as a whole or as STEM_COMPONENT.
struct Reading {
  std::string stem;
  // Counts from 1.
  std::optional<int> component;
};

std::vector<Reading> ReadingsOf(const std::string& name) {
  std::vector<Reading> readings = {{name}};
  const size_t underscore = name.rfind('_');
  if (int component = 0;
      underscore != std::string::npos &&
      absl::SimpleAtoi(name.substr(underscore + 1), &component)) {
    readings.push_back({name.substr(0, underscore), component});
  }
  return readings;
}

// Collects the meanings of one name.
class Meanings {
 public:
  explicit Meanings(const Scope& scope) : scope_(scope) {}

  void AddParameters(const Reading& reading) {
    for (const auto& [name, parameter] : scope_.parameters) {
      if (InFormulas(name) != reading.stem ||
          (reading.component && !parameter.is_list))
        continue;
      Variable variable{.size = static_cast<int>(parameter.values.size())};
      if (!Narrow(variable, reading, "'" + name + "'")) continue;
      if (parameter.first_output) {
        variable.kind = Kind::kOutput;
        variable.first += *parameter.first_output;
      } else if (parameter.first_in_plan) {
        variable.kind = Kind::kPart;
        variable.first += *parameter.first_in_plan;
      } else {
        const auto begin =
            parameter.values.begin() + std::exchange(variable.first, 0);
        variable.values.assign(begin, begin + variable.size);
      }
      Add(variable);
    }
  }

  void AddActions(const Reading& reading, bool any_case, bool whole_vectors) {
    whole_vectors_ = whole_vectors;
    const auto is = [&](const char* word) {
      return any_case ? absl::EqualsIgnoreCase(reading.stem, word)
                      : reading.stem == word;
    };
    if (scope_.self && is("x")) AddPlayer(*scope_.self, reading);
    if (!scope_.game) return;
    const int longest = scope_.game->longest_vector;
    if (is("total")) {
      AddShaped({.kind = Kind::kTotal,
                 .size = std::max(longest, 1),
                 .is_of_vectors = longest > 0},
                longest > 0, reading, "the total");
    }
    const auto [first, last] =
        scope_.game->written_as.equal_range(reading.stem);
    for (auto entry = first; entry != last; ++entry)
      AddPlayer(scope_.game->players[entry->second], reading);
  }

  const std::vector<Variable>& found() const { return found_; }
  const std::string& advice() const { return advice_; }

 private:
  void Add(const Variable& variable) {
    if (std::ranges::count(found_, variable) == 0) found_.push_back(variable);
  }

  bool Narrow(Variable& variable, const Reading& reading,
              const std::string& what) {
    if (!reading.component) return true;
    if (*reading.component < 1 || *reading.component > variable.size) {
      advice_ =
          absl::StrCat("; ", what, " has the components 1 to ", variable.size);
      return false;
    }
    variable.first = *reading.component - 1;
    variable.size = 1;
    return true;
  }

  void AddPlayer(const Player& player, const Reading& reading) {
    // A constraint may call a scalar x_1.
    AddShaped(
        {.kind = Kind::kPlayer, .size = player.set.size(), .player = &player},
        player.is_vector || !scope_.game, reading,
        absl::StrCat("the action of '", player.name, "'"));
  }

  void AddShaped(Variable variable, bool is_vector, const Reading& reading,
                 const std::string& what) {
    if (reading.component && !is_vector) {
      advice_ =
          absl::StrCat("; ", what, " is one number, so write ", reading.stem);
    } else if ((reading.component || !is_vector || whole_vectors_) &&
               Narrow(variable, reading, what)) {
      Add(variable);
    }
  }

  const Scope& scope_;
  bool whole_vectors_ = false;
  std::vector<Variable> found_;
  std::string advice_;
};

std::string Suggest(const std::string& name, const Scope& scope) {
  std::vector<std::string> known;
  for (const auto& [parameter, value] : scope.parameters)
    known.push_back(InFormulas(parameter));
  if (!scope.game && !scope.self)
    return "; no action can be named here, only parameters and, in a net, "
           "parts" +
           DidYouMean(name, known);
  if (!scope.game) {
    return "; a player's own constraint can use only x, its parts and "
           "parameters. One "
           "that involves others and binds only this player cannot be "
           "written: an entry under limits binds and prices everyone in it, "
           "which is a different game" +
           DidYouMean(name, known);
  }
  for (const Reading& reading : ReadingsOf(name)) {
    if (scope.game->whole &&
        scope.game->whole->written_as.contains(reading.stem))
      return "; under 'coupling: total', a cost knows other players only "
             "through total";
  }
  if (!scope.self && name == "x")
    return "; a limit names players, and one on x alone belongs under "
           "action.constraints";
  if (scope.self) known.emplace_back("x");
  known.emplace_back("total");
  for (const auto& [written, index] : scope.game->written_as) {
    const Player& player = scope.game->players[index];
    known.push_back(written);
    if (player.name.starts_with(name + "-"))
      return absl::StrCat("; write '", player.name, "' as ", known.back());
  }
  const std::string guess = DidYouMean(name, known);
  return !guess.empty() ? guess
                        : absl::StrCat("; use ", scope.self ? "x, " : "",
                                       "total, a player's name or a parameter");
}

absl::StatusOr<Variable> Resolve(const std::string& name, const Scope& scope,
                                 bool needs_vectors) {
  Meanings meanings(scope);
  const std::vector<Reading> readings = ReadingsOf(name);
  for (const Reading& reading : readings) meanings.AddParameters(reading);
  // In plain arithmetic, a parameter may share its name with a vector.
  bool is_first = true;
  for (const bool whole_vectors : {needs_vectors, true}) {
    for (const bool any_case : {false, true}) {
      if (!std::exchange(is_first, false) && !meanings.found().empty()) break;
      for (const Reading& reading : readings)
        meanings.AddActions(reading, any_case, whole_vectors);
    }
  }
  if (meanings.found().size() == 1) return meanings.found()[0];
  if (meanings.found().size() > 1) {
    return BadInput("'", name,
                    "' has several meanings; rename the player or parameter");
  }
  return BadInput(
      "unknown variable '", Printable(name, 80), "'",
      meanings.advice().empty() ? Suggest(name, scope) : meanings.advice());
}

}  // namespace

std::string InFormulas(std::string name) {
  std::ranges::replace_if(
      name, [](char c) { return c == '-' || c == ' ' || c == '.'; }, '_');
  return name;
}

std::set<std::string> StemsIn(const std::vector<Syntax>& formulas) {
  std::set<std::string> stems;
  for (const Syntax& syntax : formulas) {
    for (const std::string& name : syntax.names) {
      for (const Reading& reading : ReadingsOf(name))
        stems.insert(reading.stem);
    }
  }
  return stems;
}

Dictionary Variable::Lookup(const Syntax& syntax, const Scope& scope,
                            std::vector<Variable>& variables) {
  return [&](int name) -> absl::StatusOr<Meaning> {
    ASSIGN_OR_RETURN(variables.emplace_back(),
                     Resolve(syntax.names[name], scope, syntax.needs_vectors));
    Variable& variable = variables.back();
    return Meaning{variable.size,
                   variable.kind == Kind::kConstant ? Pace::kNever
                   : variable.kind == Kind::kOutput ||
                           variable.kind == Kind::kPart ||
                           (scope.self && variable.ShareOf(*scope.self) > 0)
                       ? Pace::kPerAction
                       : Pace::kPerRequest,
                   std::exchange(variable.values, {})};
  };
}

int Variable::ShareOf(const Player& of) const {
  const bool counts =
      kind == Kind::kTotal ? of.is_vector == is_of_vectors : &of == player;
  return counts ? std::clamp(of.set.size() - first, 0, size) : 0;
}

void Variable::WriteOthers(const Game& game, const Player& self,
                           absl::Span<const double> profile,
                           std::span<double> sums) const {
  std::ranges::fill(sums, 0);
  for (const Player& other : player ? absl::MakeConstSpan(player, 1)
                                    : absl::MakeConstSpan(game.players)) {
    const int share = &other == &self ? 0 : ShareOf(other);
    for (int k = 0; k < share; ++k)
      sums[k] += profile[other.offset + first + k];
  }
}

Terms Variable::TermsAt(const Game& game, int component) const {
  if (kind == Kind::kPlayer) return {{player->offset + first + component, 1}};
  Terms terms;
  for (const Player& each : game.players) {
    if (component < ShareOf(each))
      terms.emplace_back(each.offset + first + component, 1);
  }
  return terms;
}

}  // namespace nashd
