#ifndef AGENT_NUMERIC_AFFINE_H_
#define AGENT_NUMERIC_AFFINE_H_

#include <utility>
#include <vector>

#include "absl/types/span.h"

namespace nashd {

// Indices of unknowns, in ascending order, and their weights.
using Terms = std::vector<std::pair<int, double>>;

// The terms plus the constant. No weight is 0.
struct Affine {
  double At(absl::Span<const double> unknowns) const;
  // Its least and its largest value while the unknowns lie between these.
  std::pair<double, double> RangeOver(absl::Span<const double> low,
                                      absl::Span<const double> high) const;

  Terms terms;
  double constant = 0;
};

// a + factor * b
Terms Plus(const Terms& a, double factor, const Terms& b);
inline Affine Plus(const Affine& a, double factor, const Affine& b) {
  return {Plus(a.terms, factor, b.terms), a.constant + factor * b.constant};
}
inline Affine Times(double factor, const Affine& a) {
  return Plus(Affine(), factor, a);
}

}  // namespace nashd

#endif  // AGENT_NUMERIC_AFFINE_H_
