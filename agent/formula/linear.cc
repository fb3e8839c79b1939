#include "agent/formula/linear.h"

#include <algorithm>
#include <cmath>

namespace nashd {
namespace {

using Row = LinearComparison::Row;

constexpr size_t kMaxTerms = 30'000'000;
constexpr double kLargestNumber = 1e100;

// a + factor * b
Row Plus(const Row& a, double factor, const Row& b) {
  Row sum{.constant = a.constant + factor * b.constant};
  sum.terms.reserve(a.terms.size() + b.terms.size());
  auto next = a.terms.begin();
  for (const auto& [index, weight] : b.terms) {
    while (next != a.terms.end() && next->first < index)
      sum.terms.push_back(*next++);
    const bool is_in_both = next != a.terms.end() && next->first == index;
    const double total = (is_in_both ? (next++)->second : 0) + factor * weight;
    if (total != 0) sum.terms.emplace_back(index, total);
  }
  sum.terms.insert(sum.terms.end(), next, a.terms.end());
  return sum;
}

// Follows a program's steps with a row in place of each number.
class Linearizer {
 public:
  Linearizer(const Syntax& syntax, const Program& program,
             const std::string& instead)
      : syntax_(syntax), instead_(instead) {
    rows_.reserve(program.numbers.size());
    for (const double number : program.numbers)
      rows_.push_back({.constant = number});
  }

  absl::Status Set(int offset, Row row, size_t place) {
    terms_ += row.terms.size();
    rows_[offset] = std::move(row);
    if (terms_ <= kMaxTerms) return absl::OkStatus();
    return syntax_.Fault(place,
                         "this has more than the limit of 30,000,000 terms");
  }

  absl::Status Follow(const Program::Step& step) {
    for (int k = 0; k < step.result.size; ++k) {
      ASSIGN_OR_RETURN(Row row, RowOf(step, k));
      RETURN_IF_ERROR(Set(step.result.offset + k, std::move(row), step.place));
    }
    return absl::OkStatus();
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
      const Row& row = comparison.rows.emplace_back(
          Plus(At(demand.left, k), -1, At(demand.right, k)));
      double size = std::abs(row.constant);
      for (const auto& [index, weight] : row.terms) {
        if (!(std::abs(weight) <= size) && !std::isnan(size))
          size = std::abs(weight);
      }
      if (size <= kLargestNumber) continue;
      return syntax_.Fault(demand.place,
                           std::isfinite(size)
                               ? "its numbers must be within 1e100 of zero"
                               : "a number is undefined or too large");
    }
    return comparison;
  }

 private:
  const Row& At(const Program::Value& value, int k) const {
    return rows_[value.offset + (value.size > 1 ? k : 0)];
  }

  // By halves, so that the work does not grow with the square of the size.
  Row SumOf(int first, int count) const {
    if (count == 1) return rows_[first];
    return Plus(SumOf(first, count / 2), 1,
                SumOf(first + count / 2, count - count / 2));
  }

  absl::StatusOr<Row> RowOf(const Program::Step& step, int k) const {
    using enum Operation;
    const auto& [first, second, third] = step.arguments;
    const Row &a = At(first, k), &b = At(second, k);
    switch (step.operation) {
      case kNegate:
        return Plus({}, -1, a);
      case kAdd:
        return Plus(a, 1, b);
      case kSubtract:
        return Plus(a, -1, b);
      case kSum:
        return SumOf(first.offset, first.size);
      case kMean:
        return Plus({}, 1.0 / first.size, SumOf(first.offset, first.size));
      case kCumsum:
        return k == 0 ? a : Plus(At(step.result, k - 1), 1, a);
      case kDiff:
        return Plus(At(first, k + 1), -1, a);
      case kMultiply:
        if (a.terms.empty()) return Plus({}, a.constant, b);
        if (b.terms.empty()) return Plus({}, b.constant, a);
        break;
      case kDivide:
        if (b.terms.empty()) return Plus({}, 1 / b.constant, a);
        break;
      case kIf:
        if (first.pace != Pace::kNever || std::isnan(a.constant)) break;
        return a.constant != 0 ? b : At(third, k);
      case kAbs:
      case kMin:
      case kMax:
      case kLeast:
      case kGreatest:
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
  const std::string& instead_;
  std::vector<Row> rows_;
  size_t terms_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<LinearComparison>> Linearize(
    const Syntax& syntax, const Dictionary& dictionary,
    const std::function<Terms(int name, int component)>& terms_of,
    const std::string& instead) {
  ASSIGN_OR_RETURN(const Program program, Program::Compile(syntax, dictionary));
  if (program.demands.empty()) {
    return syntax.Fault(syntax.text.size(),
                        "a comparison is missing; use <=, >= or ==");
  }
  Linearizer linearizer(syntax, program, instead);
  for (int name = 0; name < std::ssize(program.names); ++name) {
    const Program::Value& value = program.names[name];
    for (int k = 0; k < value.size && value.pace != Pace::kNever; ++k)
      RETURN_IF_ERROR(linearizer.Set(value.offset + k, {terms_of(name, k)}, 0));
  }
  for (const Program::Step& step : program.steps) {
    const bool is_demand = std::ranges::count(program.demands, step.place,
                                              &Program::Demand::place) > 0;
    if (!is_demand) RETURN_IF_ERROR(linearizer.Follow(step));
  }
  std::vector<LinearComparison> comparisons;
  for (const Program::Demand& demand : program.demands) {
    ASSIGN_OR_RETURN(comparisons.emplace_back(), linearizer.Compare(demand));
  }
  return comparisons;
}

}  // namespace nashd
