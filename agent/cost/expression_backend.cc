#include "agent/cost/backends.h"
#include "agent/cost/expression.h"
#include "agent/game/private_formulas.h"

namespace nashd {
namespace {

class ExpressionBackend : public CostBackend {
 public:
  ExpressionBackend(Expression cost, std::vector<Expression> gradient)
      : cost_(std::move(cost)), gradient_(std::move(gradient)) {}

  absl::StatusOr<std::vector<double>> Measure(
      const Request& request, absl::Time /*deadline*/) override {
    std::vector<double> values;
    for (Expression& formula :
         request.wants_gradient ? std::span(gradient_) : std::span(&cost_, 1)) {
      formula.SetOthers(request.profile);
      for (size_t k = 0; k < request.actions.size(); ++k)
        values.push_back(formula.Evaluate(request, k)[0]);
    }
    return values;
  }

 private:
  Expression cost_;
  std::vector<Expression> gradient_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<CostBackend>> MakeExpressionBackend(
    const BackendContext& context) {
  const ParameterMap parameters = ParametersOf(context.cost);
  auto cost = Expression::Compile(context.cost.target(0), context, parameters);
  const std::string key = context.cost.is_payoff() ? "payoff" : "cost";
  if (!cost.ok()) return Within(key + ".expression", cost.status());
  std::vector<Expression> gradient;
  for (const std::string& text : context.cost.gradient()) {
    auto slope = Expression::Compile(text, context, parameters);
    if (!slope.ok()) return Within(key + ".gradient", slope.status());
    gradient.push_back(*std::move(slope));
  }
  return std::make_unique<ExpressionBackend>(*std::move(cost),
                                             std::move(gradient));
}

}  // namespace nashd
