#include "agent/source/parts_source.h"

namespace nashd {
namespace {

// A direction of the net that the plan feels less than this, squared and beside
// the most, is one in which it cannot move.
constexpr double kLeastFelt = 1e-10;

}  // namespace

Task<Source::Reply> PartsSource::Refine(Study& study, Terms terms) {
  explanation_.reset();
  terms.prices = ToVector(parts_.SlopesOf(terms.prices));
  return of_plans_.Refine(study, std::move(terms));
}

Vector PartsSource::FeltByPlan(const Vector& slope) const {
  return of_plans_.Felt(ToVector(parts_.SlopesOf(slope)));
}

const Matrix& PartsSource::Explanation() const {
  if (explanation_) return *explanation_;
  Matrix felt(parts_.plan_size(), parts_.size());
  for (int j = 0; j < parts_.size(); ++j)
    felt.col(j) = FeltByPlan(Vector::Unit(parts_.size(), j));
  const Spectrum spectrum(felt.transpose() * felt);
  const Vector inverses =
      (spectrum.values.array() > kLeastFelt * MaxNorm(spectrum.values))
          .select(spectrum.values.cwiseInverse(), 0);
  return explanation_.emplace(spectrum.vectors * inverses.asDiagonal() *
                              Matrix(felt * spectrum.vectors).transpose());
}

Vector PartsSource::Felt(const Vector& slope) const {
  return Explanation() * FeltByPlan(slope);
}

Vector PartsSource::Compliance(double stiffness) const {
  const Vector moves = of_plans_.Compliance(stiffness).cwiseSqrt();
  return ToVector(parts_.ReachOf(moves)).cwiseAbs2();
}

Source::Tilt PartsSource::TakeTilt() {
  const Tilt tilt = of_plans_.TakeTilt();
  return {Explanation() * tilt.change, Explanation().cwiseAbs() * tilt.errors};
}

}  // namespace nashd
