#include "agent/convex/complementarity.h"

#include <algorithm>

#include "agent/base/invariant.h"

namespace nashd {

void Ray::Add(const Ray& more) {
  length = std::min(length, more.length);
  linear += more.linear;
  quadratic += more.quadratic;
}

void Complementarity::Start(const Vector& slacks, int equalities, double reach,
                            double product) {
  NASHD_INVARIANT(0 <= equalities && equalities <= slacks.size());
  *this = {};
  equalities_ = equalities;
  slacks_ = slacks.cwiseMax(reach);
  multipliers_ = product * slacks_.cwiseInverse();
  slacks_.head(equalities).setZero();
  multipliers_.head(equalities).setZero();
  corrections_ = Vector::Zero(slacks.size());
  binds_.assign(slacks.size(), false);
}

inline Complementarity::Equation Complementarity::EquationOf(
    Eigen::Index row, const Aim& aim) const {
  const double slack = slacks_[row], multiplier = multipliers_[row];
  if (row >= equalities_ && !is_pinned_) {
    return {multiplier, slack,
            aim.target - aim.removal * slack * multiplier -
                aim.correction * corrections_[row]};
  }
  return binds(row) ? Equation{1, 0, -aim.removal * slack}
                    : Equation{0, 1, -aim.removal * multiplier};
}

Vector Complementarity::Weights(double softness) const {
  Vector weights(slacks_.size());
  for (int row = 0; row < weights.size(); ++row) {
    const auto [a, b, right] = EquationOf(row, {});
    weights[row] = a / (b + softness * a);
  }
  return weights;
}

Vector Complementarity::Offsets(const Aim& aim, const Vector& residuals,
                                double softness) const {
  NASHD_INVARIANT(residuals.size() == slacks_.size());
  Vector offsets(slacks_.size());
  for (int row = 0; row < offsets.size(); ++row) {
    const auto [a, b, right] = EquationOf(row, aim);
    offsets[row] =
        (right + a * aim.removal * residuals[row]) / (b + softness * a);
  }
  return offsets;
}

Complementarity::Change Complementarity::Complete(const Aim& aim,
                                                  const Vector& residuals,
                                                  double softness,
                                                  const Vector& rates,
                                                  Vector multipliers) const {
  Change change{Vector(slacks_.size()), std::move(multipliers)};
  for (int row = 0; row < slacks_.size(); ++row) {
    const auto [a, b, right] = EquationOf(row, aim);
    // A slack near 0 would drown in the rounding of its row.
    change.slacks[row] = a > b ? (right - b * change.multipliers[row]) / a
                               : softness * change.multipliers[row] -
                                     aim.removal * residuals[row] - rates[row];
  }
  return change;
}

Ray Complementarity::RayAlong(const Change& change) const {
  Ray ray;
  for (int row = equalities_; row < slacks_.size(); ++row) {
    const double slack = change.slacks[row],
                 multiplier = change.multipliers[row];
    if (slack < 0) ray.length = std::min(ray.length, -slacks_[row] / slack);
    if (multiplier < 0)
      ray.length = std::min(ray.length, -multipliers_[row] / multiplier);
    ray.linear += slacks_[row] * multiplier + multipliers_[row] * slack;
    ray.quadratic += slack * multiplier;
  }
  return ray;
}

void Complementarity::Predict(const Change& change) {
  corrections_ = change.slacks.cwiseProduct(change.multipliers);
}

void Complementarity::Advance(const Change& change, double length) {
  for (int row = equalities_; row < slacks_.size() && !is_pinned_; ++row)
    binds_[row] = change.slacks[row] * multipliers_[row] <
                  change.multipliers[row] * slacks_[row];
  slacks_ += length * change.slacks;
  multipliers_ += length * change.multipliers;
}

void Complementarity::Pin() {
  NASHD_INVARIANT(!is_pinned_);
  interior_ = {slacks_, multipliers_};
  interior_binds_ = binds_;
  is_pinned_ = true;
}

void Complementarity::PinWithin(double slack) {
  Pin();
  for (int row = equalities_; row < slacks_.size(); ++row)
    binds_[row] = slacks_[row] < slack;
}

void Complementarity::Loosen(double product) {
  NASHD_INVARIANT(!is_pinned_);
  for (int row = equalities_; row < slacks_.size(); ++row) {
    double &slack = slacks_[row], &multiplier = multipliers_[row];
    if (slack * multiplier >= product) continue;
    double &larger = slack > multiplier ? slack : multiplier,
           &lesser = slack > multiplier ? multiplier : slack;
    larger = std::max(larger, std::sqrt(product));
    lesser = product / larger;
  }
}

void Complementarity::Unpin() {
  NASHD_INVARIANT(is_pinned_);
  slacks_ = interior_.slacks;
  multipliers_ = interior_.multipliers;
  binds_ = interior_binds_;
  is_pinned_ = false;
}

int Complementarity::Flip(double slack_tolerance, double multiplier_tolerance) {
  NASHD_INVARIANT(is_pinned_);
  int flips = 0;
  for (int row = equalities_; row < slacks_.size(); ++row) {
    if (binds_[row] ? multipliers_[row] < -multiplier_tolerance
                    : slacks_[row] < -slack_tolerance) {
      binds_[row] = !binds_[row];
      ++flips;
    }
  }
  return flips;
}

}  // namespace nashd
