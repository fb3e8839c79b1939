#include "agent/formula/lifted.h"

#include <algorithm>
#include <cmath>

namespace nashd {

int Lifted::Add(Variable variable) {
  double least = -HUGE_VAL, most = -HUGE_VAL;
  for (const Affine& piece : variable.pieces) {
    const auto [from, to] = piece.RangeOver(low, high);
    least = std::max(least, from);
    most = std::max(most, to);
  }
  low.push_back(least);
  high.push_back(most);
  variables.push_back(std::move(variable));
  return size() - 1;
}

std::vector<double> Lifted::ValuesAt(absl::Span<const double> plan) const {
  std::vector<double> values(plan.begin(), plan.end());
  values.resize(size(), -HUGE_VAL);
  for (int j = plan_size; j < size(); ++j) {
    for (const Affine& piece : variables[j].pieces)
      values[j] = std::max(values[j], piece.At(values));
  }
  return values;
}

double Lifted::CostAt(absl::Span<const double> values) const {
  double sum = cost.At(values);
  for (const auto& [j, weight] : squares) sum += weight * values[j] * values[j];
  return sum;
}

double Lifted::TermsAt(absl::Span<const double> values) const {
  double sum = 0;
  for (const auto& [j, weight] : cost.terms)
    sum += std::abs(weight * values[j]);
  for (const auto& [j, weight] : squares) sum += weight * values[j] * values[j];
  return sum;
}

double Lifted::ExcessAt(absl::Span<const double> values) const {
  // Near 0, a variable rounds as those beside it do.
  double largest = 0, excess = 0;
  for (int j = 0; j < plan_size; ++j)
    largest = std::max(
        {largest, std::abs(values[j]), std::min(high[j] - low[j], 1.0) / 10});
  for (const auto& [value, is_equality] : rows) {
    double magnitude = std::abs(value.constant);
    for (const auto& [j, weight] : value.terms)
      magnitude +=
          std::abs(weight) *
          std::max(std::abs(values[j]), std::min(largest, high[j] - low[j]));
    const double over =
        is_equality ? std::abs(value.At(values)) : value.At(values);
    if (over > 0) excess = std::max(excess, over / magnitude);
  }
  return excess;
}

}  // namespace nashd
