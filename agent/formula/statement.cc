#include "agent/formula/statement.h"

#include "agent/formula/lifting.h"

namespace nashd {

Affine VariableOf(const Lifted& lifted, int index) {
  if (lifted.low[index] == lifted.high[index])
    return {.constant = lifted.low[index]};
  return {{{index, 1}}};
}

absl::StatusOr<Lifted> Statement::Over(Lifted set,
                                       absl::Span<const double> others) const {
  const auto form_of = [&](int name, int component) {
    const Input& input = inputs[name];
    Form form{.offset_varies = input.first_other.has_value()};
    if (component < input.own)
      form.linear = VariableOf(set, input.first_own + component);
    if (input.first_other)
      form.linear.constant += others[*input.first_other + component];
    return form;
  };
  RETURN_IF_ERROR(LiftCost(syntax, program, form_of, sign, set));
  return set;
}

}  // namespace nashd
