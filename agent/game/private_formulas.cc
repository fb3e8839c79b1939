#include "agent/game/private_formulas.h"

#include <algorithm>

namespace nashd {

std::vector<Syntax> FormulasOf(const local::Cost& cost) {
  std::vector<Syntax> formulas;
  const auto add = [&](const std::string& text) {
    if (auto syntax = Syntax::Parse(text); syntax.ok())
      formulas.push_back(*std::move(syntax));
  };
  if (cost.backend() == local::Cost::BACKEND_EXPRESSION) add(cost.target(0));
  if (cost.has_fmu()) add(cost.fmu().cost());
  for (const auto* bindings : {&cost.fmu().settings(), &cost.fmu().inputs()}) {
    for (const local::Cost::Fmu::Binding& binding : *bindings)
      add(binding.text());
  }
  std::ranges::for_each(cost.gradient(), add);
  for (const local::Cost::Constraint& constraint : cost.constraints())
    add(constraint.formula());
  if (cost.has_net()) add(cost.net().formula());
  return formulas;
}

ParameterMap ParametersOf(const local::Cost& cost) {
  ParameterMap parameters;
  for (const local::Cost::Parameter& given : cost.parameters()) {
    parameters[given.name()] =
        given.values().empty()
            ? Parameter{{given.value()}}
            : Parameter{{given.values().begin(), given.values().end()}, true};
  }
  int first = 0;
  for (const local::Cost::Part& part : cost.parts()) {
    parameters[part.name()] = {
        .values = std::vector<double>(part.set().min_size()),
        .is_list = part.set().is_vector(),
        .first_in_plan = first};
    first += part.set().min_size();
  }
  return parameters;
}

void DropUnusedParameters(local::Cost& cost) {
  const std::vector<Syntax> formulas = FormulasOf(cost);
  const std::set<std::string> stems = StemsIn(formulas);
  const auto is_unused = [&](const local::Cost::Parameter& parameter) {
    const std::string written = InFormulas(parameter.name());
    if (!parameter.values().empty() || parameter.is_column())
      return !stems.contains(written);
    return std::ranges::none_of(formulas, [&](const Syntax& syntax) {
      return std::ranges::count(syntax.names, written) > 0;
    });
  };
  auto& parameters = *cost.mutable_parameters();
  parameters.erase(
      std::remove_if(parameters.begin(), parameters.end(), is_unused),
      parameters.end());
}

}  // namespace nashd
