#ifndef AGENT_COST_VARIABLE_H_
#define AGENT_COST_VARIABLE_H_

#include <optional>
#include <string>

#include "absl/types/span.h"
#include "agent/cost/backends.h"

namespace nashd {

// What a name in a formula stands for: a constant, plus one component of some
// players' actions.
struct Variable {
  // Fails with BadInput if the name means nothing, or several things.
  static absl::StatusOr<Variable> Resolve(const std::string& name,
                                          const BackendContext& context);

  // All of its value but the player's own part.
  double OthersPart(const Game& game, int self,
                    absl::Span<const double> profile) const;

  bool operator==(const Variable&) const = default;

  double constant = 0;
  std::optional<int> own_component;
  // An index into the profile.
  std::optional<int> other;
  // Adds this component of all other players, of the vector ones if any.
  std::optional<int> total_component;
  bool totals_vectors = false;
};

// The value of the parameter that a formula writes as `name`.
std::optional<double> ParameterOf(const local::Cost& cost,
                                  const std::string& name);

// Keeps only the parameters that the cost's formulas and constraints name,
// since the game's others may belong to other players.
void DropUnusedParameters(local::Cost& cost);

}  // namespace nashd

#endif  // AGENT_COST_VARIABLE_H_
