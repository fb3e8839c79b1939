#include "agent/cost/backends.h"
#include "agent/cost/formula.h"
#include "agent/cost/variable.h"

namespace nashd {
namespace {

// A formula whose variables are tied to a game.
class Expression {
 public:
  static absl::StatusOr<Expression> Compile(const std::string& text,
                                            const BackendContext& context) {
    Expression expression;
    ASSIGN_OR_RETURN(expression.formula_, Formula::Parse(text));
    for (const std::string& name : expression.formula_->variables()) {
      ASSIGN_OR_RETURN(expression.variables_.emplace_back(),
                       Variable::Resolve(name, context));
    }
    return expression;
  }

  // Appends its value for each of the request's actions.
  void Evaluate(const BackendContext& context, const Request& request,
                std::vector<double>& values) {
    others_.clear();
    for (const Variable& variable : variables_) {
      others_.push_back(
          variable.OthersPart(context.game, context.self, request.profile));
    }
    for (const Action& action : request.actions) {
      for (size_t k = 0; k < variables_.size(); ++k) {
        const std::optional<int> own = variables_[k].own_component;
        formula_->Set(k, own ? others_[k] + action[*own] : others_[k]);
      }
      values.push_back(formula_->Evaluate());
    }
  }

 private:
  std::unique_ptr<Formula> formula_;
  std::vector<Variable> variables_;
  std::vector<double> others_;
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
  if (!cost.ok()) return Within("cost.expression", cost.status());
  std::vector<Expression> gradient;
  for (const std::string& text : context.cost.gradient()) {
    auto slope = Expression::Compile(text, context);
    if (!slope.ok()) return Within("cost.gradient", slope.status());
    gradient.push_back(*std::move(slope));
  }
  return std::make_unique<ExpressionBackend>(context, *std::move(cost),
                                             std::move(gradient));
}

}  // namespace nashd
