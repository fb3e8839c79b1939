#include "agent/formula/lifting.h"

#include <algorithm>
#include <array>

namespace nashd {
namespace {

// These bound the memory that reading takes.
constexpr size_t kMostLiftedNumbers = 1'000'000, kMostLiftedTerms = 30'000'000;
// Squares of larger numbers could overflow.
constexpr double kLargestWeight = 1e100;

// Follows a program's steps with a form in place of each number.
class Lifter {
 public:
  Lifter(const Syntax& syntax, const Program& program, Lifted& lifted)
      : syntax_(syntax), program_(program), algebra_(lifted) {}

  absl::Status FollowAll(const FormOfName& form_of) {
    if (program_.numbers.size() > kMostLiftedNumbers) return TooLarge(0);
    forms_.reserve(program_.numbers.size());
    for (const double number : program_.numbers)
      forms_.push_back(Form::Constant(number));
    for (int name = 0; name < std::ssize(program_.names); ++name) {
      const Program::Value& value = program_.names[name];
      for (int k = 0; k < value.size && value.pace != Pace::kNever; ++k)
        forms_[value.offset + k] = form_of(name, k);
    }
    size_t terms = 0;
    for (const Program::Step& step : program_.steps) {
      if (std::ranges::count(program_.demands, step.place,
                             &Program::Demand::place) > 0)
        continue;
      for (int k = 0; k < step.result.size; ++k) {
        const Form& form = forms_[step.result.offset + k] = FormOf(step, k);
        terms += form.linear.terms.size() + form.squares.size();
      }
      if (terms > kMostLiftedTerms) return TooLarge(step.place);
    }
    return absl::OkStatus();
  }

  const Form& At(const Program::Value& value, int k) const {
    return forms_[value.offset + (value.size > 1 ? k : 0)];
  }

 private:
  absl::Status TooLarge(size_t place) const {
    return syntax_.Fault(place, "this is too large to be read");
  }

  // By halves, so that the work does not grow with the square of the size.
  Form SumOf(int first, int count) const {
    if (count == 1) return forms_[first];
    return Plus(SumOf(first, count / 2), 1,
                SumOf(first + count / 2, count - count / 2));
  }

  std::vector<Form> AllOf(const Program::Value& value) const {
    return {forms_.begin() + value.offset,
            forms_.begin() + value.offset + value.size};
  }

  // For an operation per component, on arguments that no plan changes.
  Form Computed(const Program::Step& step, int k) const {
    std::array<double, 4> numbers{};
    Program::Step single{.operation = step.operation, .result = {.offset = 3}};
    bool varies = false;
    for (int argument = 0; argument < 3; ++argument) {
      const Form& form = At(step.arguments[argument], k);
      numbers[argument] = form.linear.constant;
      single.arguments[argument].offset = argument;
      varies = varies || form.offset_varies;
    }
    CarryOut(single, numbers.data());
    return Form::Constant(numbers[3], varies);
  }

  Form Extreme(const Program::Step& step) {
    std::vector<Form> all = AllOf(step.arguments[0]);
    const double sign = step.operation == Operation::kGreatest ? 1 : -1;
    if (!std::ranges::all_of(all, &Form::is_constant))
      return sign > 0 ? algebra_.Largest(std::move(all))
                      : algebra_.Least(std::move(all));
    double extreme = all[0].linear.constant;
    for (const Form& form : all) {
      const double value = form.linear.constant;
      if (std::isnan(value) || sign * value > sign * extreme) extreme = value;
    }
    return Form::Constant(extreme,
                          std::ranges::any_of(all, &Form::offset_varies));
  }

  Form FormOf(const Program::Step& step, int k) {
    using enum Operation;
    const auto& [first, second, third] = step.arguments;
    if (step.operation < kSum &&
        std::ranges::all_of(step.arguments, [&](const Program::Value& value) {
          return At(value, k).is_constant();
        }))
      return Computed(step, k);
    algebra_.set_place(step.place);
    const Form &a = At(first, k), &b = At(second, k);
    switch (step.operation) {
      case kNegate:
        return Times(-1, a);
      case kAdd:
        return Plus(a, 1, b);
      case kSubtract:
        return Plus(a, -1, b);
      case kMultiply:
        return algebra_.Product(a, b);
      case kDivide:
        if (!b.is_constant())
          return Form::Unreadable("this divides by the action", step.place);
        return algebra_.Product(
            Form::Constant(1 / b.linear.constant, b.offset_varies), a);
      case kPower:
        return algebra_.Power(a, b);
      case kAbs:
        return algebra_.Abs(a);
      case kMin:
        return algebra_.Least({a, b});
      case kMax:
        return algebra_.Largest({a, b});
      case kLeast:
      case kGreatest:
        return Extreme(step);
      case kIf:
        return algebra_.Choice(a, b, At(third, k));
      case kGreater:
      case kAtLeast:
        return algebra_.Test(a, b);
      case kLess:
      case kAtMost:
        return algebra_.Test(b, a);
      case kSum:
        return SumOf(first.offset, first.size);
      case kMean:
        return Times(1.0 / first.size, SumOf(first.offset, first.size));
      case kDiff:
        return Plus(At(first, k + 1), -1, a);
      case kLag:
        return k < b.linear.constant
                   ? Form::Constant(0)
                   : At(first, k - static_cast<int>(b.linear.constant));
      case kCumsum:
        return algebra_.Condensed(k == 0 ? a
                                         : Plus(a, 1, At(step.result, k - 1)));
      case kDecay:
        return algebra_.Condensed(
            k == 0 ? a
                   : Plus(a, 1, algebra_.Product(b, At(step.result, k - 1))));
      default:
        return Form::Unreadable(
            "only sums, squares, abs, min and max of the action can be read",
            step.place);
    }
  }

  const Syntax& syntax_;
  const Program& program_;
  FormAlgebra algebra_;
  std::vector<Form> forms_;
};

bool AreModest(const Terms& terms) {
  return std::ranges::all_of(terms, [](const auto& term) {
    return std::abs(term.second) <= kLargestWeight;
  });
}

bool IsModest(const Affine& value) {
  return std::abs(value.constant) <= kLargestWeight && AreModest(value.terms);
}

}  // namespace

absl::Status LiftCost(const Syntax& syntax, const Program& program,
                      const FormOfName& form_of, double sign, Lifted& lifted) {
  if (!program.demands.empty())
    return syntax.Fault(program.demands[0].place,
                        "this comparison can make the cost jump");
  const int earlier = lifted.size();
  Lifter lifter(syntax, program, lifted);
  RETURN_IF_ERROR(lifter.FollowAll(form_of));
  Form cost = Times(sign, lifter.At(program.result, 0));
  if (cost.obstacle) return syntax.Fault(cost.place, cost.obstacle);
  for (const auto& [j, weight] : cost.linear.terms) {
    if (weight < 0 && lifted.variables[j].is_bent)
      return syntax.Fault(lifted.variables[j].place,
                          "this kink makes the cost concave");
  }
  for (const auto& [j, weight] : cost.squares) {
    if (weight < 0)
      return syntax.Fault(cost.place, "this square makes the cost concave");
  }
  if (!IsModest(cost.linear) || !AreModest(cost.squares) ||
      !std::all_of(lifted.variables.begin() + earlier, lifted.variables.end(),
                   [](const Lifted::Variable& variable) {
                     return std::ranges::all_of(variable.pieces, IsModest);
                   }))
    return syntax.Fault(0, "a number is undefined or too large");
  lifted.cost = std::move(cost.linear);
  lifted.squares = std::move(cost.squares);
  lifted.is_coupled = cost.slope_varies;
  return absl::OkStatus();
}

absl::Status LiftConstraint(const Syntax& syntax, const Program& program,
                            const FormOfName& form_of, Lifted& lifted) {
  Lifter lifter(syntax, program, lifted);
  RETURN_IF_ERROR(lifter.FollowAll(form_of));
  for (const auto& [operation, left, right, place] : program.demands) {
    for (int k = 0; k < std::max(left.size, right.size); ++k) {
      const Form excess =
          Times(operation == Operation::kAtLeast ? -1 : 1,
                Plus(lifter.At(left, k), -1, lifter.At(right, k)));
      if (excess.obstacle) return syntax.Fault(excess.place, excess.obstacle);
      const bool is_equality = operation == Operation::kEqual;
      // Such as those that the bounds see to.
      const bool is_idle =
          excess.linear.terms.empty() ||
          (!is_equality &&
           excess.linear.RangeOver(lifted.low, lifted.high).second <= 0);
      if (!is_idle) lifted.rows.push_back({excess.linear, is_equality});
    }
  }
  return absl::OkStatus();
}

}  // namespace nashd
