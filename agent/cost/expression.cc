#include "agent/cost/expression.h"

namespace nashd {

absl::StatusOr<Expression> Expression::Compile(const std::string& text,
                                               const BackendContext& context,
                                               const ParameterMap& parameters,
                                               Shape shape) {
  ASSIGN_OR_RETURN(const Syntax syntax, Syntax::Parse(text));
  const Scope scope{&context.game, &context.game.players[context.self],
                    parameters};
  std::vector<Variable> variables;
  const auto compile =
      shape == Shape::kNumber ? Formula::Compile : Formula::CompileVector;
  ASSIGN_OR_RETURN(Formula formula,
                   compile(syntax, Variable::Lookup(syntax, scope, variables)));
  Expression expression(std::move(formula), scope);
  for (int name = 0; name < std::ssize(variables); ++name) {
    const Variable& variable = variables[name];
    if (variable.kind == Variable::Kind::kOutput) {
      expression.outputs_.push_back({name, variable});
    } else if (variable.kind == Variable::Kind::kPart) {
      expression.parts_.push_back({name, variable});
    } else if (variable.kind != Variable::Kind::kConstant) {
      expression.inputs_.push_back({name, variable,
                                    variable.ShareOf(*scope.self),
                                    std::vector<double>(variable.size)});
    }
  }
  return expression;
}

void Expression::SetOthers(absl::Span<const double> profile) {
  for (Input& input : inputs_) {
    input.variable.WriteOthers(*game_, *self_, profile, input.others);
    std::ranges::copy(input.others, formula_.Input(input.name).begin());
  }
  formula_.BeginRequest();
}

std::span<const double> Expression::Evaluate(const Request& request,
                                             size_t index,
                                             absl::Span<const double> outputs) {
  const Action &plan = request.actions[index],
               net = request.parts ? request.NetAt(index) : Action();
  const Action& action = request.parts ? net : plan;
  for (const Input& part : parts_) {
    std::copy_n(plan.begin() + part.variable.first, part.variable.size,
                formula_.Input(part.name).begin());
  }
  for (const Input& input : inputs_) {
    const std::span<double> value = formula_.Input(input.name);
    for (int k = 0; k < input.own_share; ++k)
      value[k] = input.others[k] + action[input.variable.first + k];
  }
  for (const Input& output : outputs_) {
    std::ranges::copy(
        outputs.subspan(output.variable.first, output.variable.size),
        formula_.Input(output.name).begin());
  }
  formula_.Evaluate();
  return formula_.Result();
}

}  // namespace nashd
