#include "agent/numeric/affine.h"

namespace nashd {

double Affine::At(absl::Span<const double> unknowns) const {
  double value = constant;
  for (const auto& [index, weight] : terms) value += weight * unknowns[index];
  return value;
}

std::pair<double, double> Affine::RangeOver(
    absl::Span<const double> low, absl::Span<const double> high) const {
  double least = constant, most = constant;
  for (const auto& [index, weight] : terms) {
    least += weight * (weight > 0 ? low : high)[index];
    most += weight * (weight > 0 ? high : low)[index];
  }
  return {least, most};
}

Terms Plus(const Terms& a, double factor, const Terms& b) {
  Terms sum;
  sum.reserve(a.size() + b.size());
  auto next = a.begin();
  for (const auto& [index, weight] : b) {
    while (next != a.end() && next->first < index) sum.push_back(*next++);
    const bool is_in_both = next != a.end() && next->first == index;
    const double total = (is_in_both ? (next++)->second : 0) + factor * weight;
    if (total != 0) sum.emplace_back(index, total);
  }
  sum.insert(sum.end(), next, a.end());
  return sum;
}

}  // namespace nashd
