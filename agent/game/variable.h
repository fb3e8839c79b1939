#ifndef AGENT_GAME_VARIABLE_H_
#define AGENT_GAME_VARIABLE_H_

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "agent/formula/linear.h"
#include "agent/game/game.h"

namespace nashd {

// A constant that formulas may name.
struct Parameter {
  std::vector<double> values;
  bool is_list = false;
  // If set, the values stand in for those from here on among a model's outputs.
  std::optional<int> first_output;
  // Likewise in the player's plan.
  std::optional<int> first_in_plan;
};
using ParameterMap = std::map<std::string, Parameter>;

// What a formula may name.
struct Scope {
  // Null for a player's own constraints, which know of nobody else.
  const Game* game = nullptr;
  // Null for a shared limit.
  const Player* self = nullptr;
  const ParameterMap& parameters;
};

// What a name in a formula stands for: a constant, or some components of one
// player's action, of the total, of a model's outputs or of the player's own
// plan.
struct Variable {
  enum class Kind { kConstant, kPlayer, kTotal, kOutput, kPart };

  // For each of the syntax's names, as it is first needed, appends to
  // `variables`. It fails if a name means nothing, or several things. All three
  // must outlive the result.
  static Dictionary Lookup(const Syntax& syntax, const Scope& scope,
                           std::vector<Variable>& variables);

  // How many of its components the player adds to.
  int ShareOf(const Player& of) const;
  // Its components, without the share of `self`.
  void WriteOthers(const Game& game, const Player& self,
                   absl::Span<const double> profile,
                   std::span<double> sums) const;
  // A component as a sum over the profile.
  Terms TermsAt(const Game& game, int component) const;

  bool operator==(const Variable&) const = default;

  Kind kind = Kind::kConstant;
  // Counted from 0.
  int first = 0, size = 1;
  std::vector<double> values;
  const Player* player = nullptr;
  // A total is that of the vectors if there are any, and else of the scalars.
  bool is_of_vectors = false;
};

// As formulas write the name of a player or parameter.
std::string InFormulas(std::string name);

// All that the formulas may name, whole or by a component, as they write it.
std::set<std::string> StemsIn(const std::vector<Syntax>& formulas);

}  // namespace nashd

#endif  // AGENT_GAME_VARIABLE_H_
