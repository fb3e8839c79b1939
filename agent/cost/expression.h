#ifndef AGENT_COST_EXPRESSION_H_
#define AGENT_COST_EXPRESSION_H_

#include <span>
#include <string>
#include <vector>

#include "agent/cost/backends.h"
#include "agent/formula/formula.h"
#include "agent/game/variable.h"

namespace nashd {

// A formula of one player whose variables are tied to a game.
class Expression {
 public:
  enum class Shape { kNumber, kAny };

  // The context's game must outlive it. Errors are BadInput.
  static absl::StatusOr<Expression> Compile(const std::string& text,
                                            const BackendContext& context,
                                            const ParameterMap& parameters,
                                            Shape shape = Shape::kNumber);

  int size() const { return static_cast<int>(formula_.Result().size()); }
  // For the evaluations that follow.
  void SetOthers(absl::Span<const double> profile);
  // For one of the request's plans. Valid until the next one.
  std::span<const double> Evaluate(const Request& request, size_t index,
                                   absl::Span<const double> outputs = {});

 private:
  struct Input {
    int name;
    Variable variable;
    int own_share;
    // All of its value but the player's own part.
    std::vector<double> others;
  };

  Expression(Formula formula, const Scope& scope)
      : formula_(std::move(formula)), game_(scope.game), self_(scope.self) {}

  Formula formula_;
  const Game* game_;
  const Player* self_;
  std::vector<Input> inputs_, outputs_, parts_;
};

}  // namespace nashd

#endif  // AGENT_COST_EXPRESSION_H_
