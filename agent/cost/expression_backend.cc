#include "agent/cost/backends.h"
#include "agent/formula/formula.h"
#include "agent/game/private_formulas.h"

namespace nashd {
namespace {

// A formula whose variables are tied to a game.
class Expression {
 public:
  static absl::StatusOr<Expression> Compile(const std::string& text,
                                            const BackendContext& context) {
    ASSIGN_OR_RETURN(const Syntax syntax, Syntax::Parse(text));
    const ParameterMap parameters = ParametersOf(context.cost);
    const Scope scope{&context.game, &context.game.players[context.self],
                      parameters};
    std::vector<Variable> variables;
    ASSIGN_OR_RETURN(
        Formula formula,
        Formula::Compile(syntax, Variable::Lookup(syntax, scope, variables)));
    Expression expression(std::move(formula));
    for (int name = 0; name < std::ssize(variables); ++name) {
      const Variable& variable = variables[name];
      if (variable.kind == Variable::Kind::kConstant) continue;
      expression.inputs_.push_back({name, variable,
                                    variable.ShareOf(*scope.self),
                                    std::vector<double>(variable.size)});
    }
    return expression;
  }

  // Appends its value for each of the request's actions.
  void Evaluate(const BackendContext& context, const Request& request,
                std::vector<double>& values) {
    for (Input& input : inputs_) {
      AddUpOthers(context, request.profile, input);
      std::ranges::copy(input.others, formula_.Input(input.name).begin());
    }
    formula_.BeginRequest();
    for (const Action& action : request.actions) {
      for (const Input& input : inputs_) {
        const std::span<double> value = formula_.Input(input.name);
        for (int k = 0; k < input.own_share; ++k)
          value[k] = input.others[k] + action[input.variable.first + k];
      }
      values.push_back(formula_.Evaluate());
    }
  }

 private:
  struct Input {
    int name;
    Variable variable;
    int own_share;
    // All of its value but the player's own part.
    std::vector<double> others;
  };

  explicit Expression(Formula formula) : formula_(std::move(formula)) {}

  static void AddUpOthers(const BackendContext& context,
                          absl::Span<const double> profile, Input& input) {
    const Variable& variable = input.variable;
    const Player* self = &context.game.players[context.self];
    std::ranges::fill(input.others, 0);
    for (const Player& other :
         variable.player ? absl::MakeConstSpan(variable.player, 1)
                         : absl::MakeConstSpan(context.game.players)) {
      const int share = &other == self ? 0 : variable.ShareOf(other);
      for (int k = 0; k < share; ++k)
        input.others[k] += profile[other.offset + variable.first + k];
    }
  }

  Formula formula_;
  std::vector<Input> inputs_;
};

class ExpressionBackend : public CostBackend {
 public:
  ExpressionBackend(const BackendContext& context, Expression cost,
                    std::vector<Expression> gradient)
      : context_(context),
        cost_(std::move(cost)),
        gradient_(std::move(gradient)) {}

  absl::StatusOr<std::vector<double>> Measure(
      const Request& request, absl::Time /*deadline*/) override {
    std::vector<double> values;
    if (!request.wants_gradient) {
      cost_.Evaluate(context_, request, values);
      return values;
    }
    for (Expression& slope : gradient_)
      slope.Evaluate(context_, request, values);
    return values;
  }

 private:
  BackendContext context_;
  Expression cost_;
  std::vector<Expression> gradient_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<CostBackend>> MakeExpressionBackend(
    const BackendContext& context) {
  auto cost = Expression::Compile(context.cost.target(0), context);
  const std::string key = context.cost.is_payoff() ? "payoff" : "cost";
  if (!cost.ok()) return Within(key + ".expression", cost.status());
  std::vector<Expression> gradient;
  for (const std::string& text : context.cost.gradient()) {
    auto slope = Expression::Compile(text, context);
    if (!slope.ok()) return Within(key + ".gradient", slope.status());
    gradient.push_back(*std::move(slope));
  }
  return std::make_unique<ExpressionBackend>(context, *std::move(cost),
                                             std::move(gradient));
}

}  // namespace nashd
