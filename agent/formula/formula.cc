#include "agent/formula/formula.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "agent/formula/packing.h"

namespace nashd {
namespace {

// The arguments and the result of a step.
struct Operands {
  Operands(const Program::Step& step, double* numbers)
      : a(numbers + step.arguments[0].offset),
        b(numbers + step.arguments[1].offset),
        out(numbers + step.result.offset),
        a_size(step.arguments[0].size),
        b_size(step.arguments[1].size),
        size(step.result.size) {}

  template <typename Function>
  void Map(Function function) const {
    for (int k = 0; k < size; ++k) out[k] = function(a[k]);
  }

  // One loop for each shape, which compilers make far faster than strides.
  template <typename Function>
  void Zip(Function function) const {
    if (a_size == b_size) {
      for (int k = 0; k < size; ++k) out[k] = function(a[k], b[k]);
    } else if (const double first = a[0], second = b[0]; a_size == 1) {
      for (int k = 0; k < size; ++k) out[k] = function(first, b[k]);
    } else {
      for (int k = 0; k < size; ++k) out[k] = function(a[k], second);
    }
  }

  template <typename Comparison>
  void Test(Comparison holds) const {
    Zip([&](double x, double y) -> double {
      return std::isunordered(x, y) ? NAN : holds(x, y) ? 1 : 0;
    });
  }

  template <typename Function>
  void Fold(Function function) const {
    *out = std::accumulate(a + 1, a + a_size, *a, function);
  }

  const double *a, *b;
  double* out;
  int a_size, b_size, size;
};

// Unlike std::min and std::max, these do not hide a NaN.
constexpr auto kLesser = [](double x, double y) {
  return std::isnan(y) || y < x ? y : x;
};
constexpr auto kLarger = [](double x, double y) {
  return std::isnan(y) || y > x ? y : x;
};

void Choose(const Program::Step& step, double* numbers) {
  const auto at = [&](int argument, int k) {
    const Program::Value& value = step.arguments[argument];
    return numbers[value.offset + (value.size > 1 ? k : 0)];
  };
  for (int k = 0; k < step.result.size; ++k) {
    numbers[step.result.offset + k] =
        std::isnan(at(0, k)) ? NAN : at(at(0, k) != 0 ? 1 : 2, k);
  }
}

}  // namespace

void CarryOut(const Program::Step& step, double* numbers) {
  using enum Operation;
  const Operands on(step, numbers);
  switch (step.operation) {
    case kNegate:
      return on.Map(std::negate());
    case kAbs:
      return on.Map([](double x) { return x >= 0 ? x : -x; });
    case kExp:
      return on.Map([](double x) { return std::exp(x); });
    case kLog:
      return on.Map([](double x) { return std::log(x); });
    case kSqrt:
      return on.Map([](double x) { return std::sqrt(x); });
    case kSin:
      return on.Map([](double x) { return std::sin(x); });
    case kCos:
      return on.Map([](double x) { return std::cos(x); });
    case kAdd:
      return on.Zip(std::plus());
    case kSubtract:
      return on.Zip(std::minus());
    case kMultiply:
      return on.Zip(std::multiplies());
    case kDivide:
      return on.Zip(std::divides());
    case kPower:
      // Far faster, but a single number must round as it always has.
      if (on.a_size > 1 && on.b_size == 1 && *on.b == 2)
        return on.Map([](double x) { return x * x; });
      return on.Zip([](double x, double y) { return std::pow(x, y); });
    case kMin:
      return on.Zip(kLesser);
    case kMax:
      return on.Zip(kLarger);
    case kIf:
      return Choose(step, numbers);
    case kLess:
      return on.Test(std::less());
    case kAtMost:
      return on.Test(std::less_equal());
    case kGreater:
      return on.Test(std::greater());
    case kAtLeast:
      return on.Test(std::greater_equal());
    case kEqual:
      return on.Test(std::equal_to());
    case kSum:
      return on.Fold(std::plus());
    case kMean:
      on.Fold(std::plus());
      *on.out /= on.a_size;
      return;
    case kLeast:
      return on.Fold(kLesser);
    case kGreatest:
      return on.Fold(kLarger);
    case kCumsum:
      std::partial_sum(on.a, on.a + on.size, on.out);
      return;
    case kDiff:
      for (int k = 0; k < on.size; ++k) on.out[k] = on.a[k + 1] - on.a[k];
      return;
    case kLag:
      for (int k = 0, lag = static_cast<int>(std::min<double>(*on.b, on.size));
           k < on.size; ++k)
        on.out[k] = k < lag ? 0 : on.a[k - lag];
      return;
    case kDecay:
      on.out[0] = on.a[0];
      for (int k = 1; k < on.size; ++k)
        on.out[k] = on.b[on.b_size > 1 ? k : 0] * on.out[k - 1] +
                    on.a[on.a_size > 1 ? k : 0];
      return;
    case kNumber:
    case kName:
    case kSlice:
      return;
  }
}

Formula::Formula(Program program) : program_(std::move(program)) {
  const auto rest =
      std::stable_partition(program_.steps.begin(), program_.steps.end(),
                            [](const Program::Step& step) {
                              return step.result.pace == Pace::kPerRequest;
                            });
  steps_per_request_ = rest - program_.steps.begin();
  program_ = Packed(std::move(program_));
}

absl::StatusOr<Formula> Formula::Compile(const Syntax& syntax,
                                         const Dictionary& dictionary) {
  ASSIGN_OR_RETURN(Program program, Program::Compile(syntax, dictionary));
  if (const int size = program.result.size; size > 1) {
    return BadInput("this must come out as one number, but has ", size,
                    " components; put it inside sum(...), or name components, "
                    "such as x_1 to x_",
                    size);
  }
  return Formula(std::move(program));
}

absl::StatusOr<Formula> Formula::CompileVector(const Syntax& syntax,
                                               const Dictionary& dictionary) {
  ASSIGN_OR_RETURN(Program program, Program::Compile(syntax, dictionary));
  return Formula(std::move(program));
}

void Formula::BeginRequest() {
  for (size_t k = 0; k < steps_per_request_; ++k)
    CarryOut(program_.steps[k], program_.numbers.data());
}

double Formula::Evaluate() {
  for (size_t k = steps_per_request_; k < program_.steps.size(); ++k)
    CarryOut(program_.steps[k], program_.numbers.data());
  return program_.numbers[program_.result.offset];
}

}  // namespace nashd
