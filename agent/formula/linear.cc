#include "agent/formula/linear.h"

#include <algorithm>
#include <cmath>

namespace nashd {
namespace {

constexpr size_t kMaxTerms = 30'000'000;
constexpr double kLargestNumber = 1e100;

// Follows a program's steps with a row in place of each number.
class Linearizer {
 public:
  Linearizer(const Syntax& syntax, const Program& program,
             const std::string& instead)
      : syntax_(syntax), program_(program), instead_(instead) {
    rows_.reserve(program.numbers.size());
    for (const double number : program.numbers)
      rows_.push_back({.constant = number});
  }

  // All but the comparisons.
  absl::Status FollowAll(const Substitution& substitution) {
    for (int name = 0; name < std::ssize(program_.names); ++name) {
      const Program::Value& value = program_.names[name];
      for (int k = 0; k < value.size && value.pace != Pace::kNever; ++k)
        RETURN_IF_ERROR(Set(value.offset + k, substitution(name, k), 0));
    }
    for (const Program::Step& step : program_.steps) {
      const bool is_demand = std::ranges::count(program_.demands, step.place,
                                                &Program::Demand::place) > 0;
      if (!is_demand) RETURN_IF_ERROR(Follow(step));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::vector<Affine>> Result() const {
    std::vector<Affine> rows;
    for (int k = 0; k < program_.result.size; ++k)
      RETURN_IF_ERROR(
          CheckNumbers(rows.emplace_back(At(program_.result, k)), 0));
    return rows;
  }

  absl::StatusOr<LinearComparison> Compare(
      const Program::Demand& demand) const {
    if (demand.operation == Operation::kLess ||
        demand.operation == Operation::kGreater) {
      return syntax_.Fault(demand.place,
                           "a limit can be reached; write <= or >=");
    }
    LinearComparison comparison{demand.operation};
    for (int k = 0; k < std::max(demand.left.size, demand.right.size); ++k) {
      const Affine& row = comparison.rows.emplace_back(
          Plus(At(demand.left, k), -1, At(demand.right, k)));
      RETURN_IF_ERROR(CheckNumbers(row, demand.place));
    }
    return comparison;
  }

 private:
  absl::Status Set(int offset, Affine row, size_t place) {
    terms_ += row.terms.size();
    rows_[offset] = std::move(row);
    if (terms_ <= kMaxTerms) return absl::OkStatus();
    return syntax_.Fault(place,
                         "this has more than the limit of 30,000,000 terms");
  }

  absl::Status Follow(const Program::Step& step) {
    for (int k = 0; k < step.result.size; ++k) {
      ASSIGN_OR_RETURN(Affine row, RowOf(step, k));
      RETURN_IF_ERROR(Set(step.result.offset + k, std::move(row), step.place));
    }
    return absl::OkStatus();
  }

  absl::Status CheckNumbers(const Affine& row, size_t place) const {
    double size = std::abs(row.constant);
    for (const auto& [index, weight] : row.terms) {
      if (!(std::abs(weight) <= size) && !std::isnan(size))
        size = std::abs(weight);
    }
    if (size <= kLargestNumber) return absl::OkStatus();
    return syntax_.Fault(place, std::isfinite(size)
                                    ? "its numbers must be within 1e100 of zero"
                                    : "a number is undefined or too large");
  }

  const Affine& At(const Program::Value& value, int k) const {
    return rows_[value.offset + (value.size > 1 ? k : 0)];
  }

  // By halves, so that the work does not grow with the square of the size.
  Affine SumOf(int first, int count) const {
    if (count == 1) return rows_[first];
    return Plus(SumOf(first, count / 2), 1,
                SumOf(first + count / 2, count - count / 2));
  }

  absl::StatusOr<Affine> RowOf(const Program::Step& step, int k) const {
    using enum Operation;
    const auto& [first, second, third] = step.arguments;
    const Affine &a = At(first, k), &b = At(second, k);
    switch (step.operation) {
      case kNegate:
        return Times(-1, a);
      case kAdd:
        return Plus(a, 1, b);
      case kSubtract:
        return Plus(a, -1, b);
      case kSum:
        return SumOf(first.offset, first.size);
      case kMean:
        return Times(1.0 / first.size, SumOf(first.offset, first.size));
      case kCumsum:
        return k == 0 ? a : Plus(At(step.result, k - 1), 1, a);
      case kDiff:
        return Plus(At(first, k + 1), -1, a);
      case kLag:
        return k < b.constant ? Affine()
                              : At(first, k - static_cast<int>(b.constant));
      case kDecay:
        if (!b.terms.empty()) break;
        return k == 0 ? a : Plus(a, b.constant, At(step.result, k - 1));
      case kMultiply:
        if (a.terms.empty()) return Times(a.constant, b);
        if (b.terms.empty()) return Times(b.constant, a);
        break;
      case kDivide:
        if (b.terms.empty()) return Times(1 / b.constant, a);
        break;
      case kIf:
        if (first.pace != Pace::kNever || std::isnan(a.constant)) break;
        return a.constant != 0 ? b : At(third, k);
      case kAbs:
      case kMin:
      case kMax:
      case kLeast:
      case kGreatest:
        if (program_.demands.empty()) break;
        return syntax_.Fault(
            step.place,
            "abs, min and max are not linear; compare the vector "
            "itself, as in -1 <= diff(x) <= 1");
      default:
        break;
    }
    return syntax_.Fault(step.place, "this is not linear; " + instead_);
  }

  const Syntax& syntax_;
  const Program& program_;
  const std::string& instead_;
  std::vector<Affine> rows_;
  size_t terms_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<LinearComparison>> Linearize(
    const Syntax& syntax, const Dictionary& dictionary,
    const Substitution& substitution, const std::string& instead) {
  ASSIGN_OR_RETURN(const Program program, Program::Compile(syntax, dictionary));
  if (program.demands.empty()) {
    return syntax.Fault(syntax.text.size(),
                        "a comparison is missing; use <=, >= or ==");
  }
  Linearizer linearizer(syntax, program, instead);
  RETURN_IF_ERROR(linearizer.FollowAll(substitution));
  std::vector<LinearComparison> comparisons;
  for (const Program::Demand& demand : program.demands) {
    ASSIGN_OR_RETURN(comparisons.emplace_back(), linearizer.Compare(demand));
  }
  return comparisons;
}

absl::StatusOr<std::vector<Affine>> LinearizeValue(
    const Syntax& syntax, const Dictionary& dictionary,
    const Substitution& substitution, const std::string& instead) {
  ASSIGN_OR_RETURN(const Program program, Program::Compile(syntax, dictionary));
  if (!program.demands.empty())
    return syntax.Fault(program.demands[0].place,
                        "this is not linear; " + instead);
  Linearizer linearizer(syntax, program, instead);
  RETURN_IF_ERROR(linearizer.FollowAll(substitution));
  return linearizer.Result();
}

}  // namespace nashd
