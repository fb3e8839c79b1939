#ifndef AGENT_CONVEX_COMPLEMENTARITY_H_
#define AGENT_CONVEX_COMPLEMENTARITY_H_

#include <cmath>
#include <vector>

#include "agent/numeric/matrix.h"

namespace nashd {

// What a Newton step is to achieve. Steps are linear in these, so the step of a
// sum of aims is the sum of their steps.
struct Aim {
  // The part of all residuals and products to remove.
  double removal = 1;
  // What to add to each product.
  double target = 0;
  // The part of the second-order correction to apply (Mehrotra, 1992).
  double correction = 0;
};

// How slacks and multipliers fare along a direction.
struct Ray {
  // Makes it that of both sets of rows.
  void Add(const Ray& more);
  // Of the sum of their products.
  double ChangeAt(double part) const {
    return part * (linear + part * quadratic);
  }

  // Up to which all stay positive.
  double length = HUGE_VAL;
  double linear = 0, quadratic = 0;
};

// The slack and multiplier of each of some rows. Both must end at least 0 and
// one of them at 0; in an equality that is the slack, and the multiplier is
// free.
//
// They begin in the *interior*, where both are positive and their product is
// led to 0. That finds the binding rows, but a row with both near 0 gets only
// half the digits. So in the end they are *pinned*: each row either binds or is
// dropped, and full steps solve exactly. That is a primal-dual active-set
// method (Hintermueller, Ito and Kunisch, 2002).
//
// With `rates` for how a step changes the rows' values, and `residuals` for how
// far value plus slack exceeds the bound, a step has
//   rates + slack changes - softness * multiplier changes = -residuals.
// The softness keeps it finite where rows depend on each other.
class Complementarity {
 public:
  struct Change {
    Vector slacks, multipliers;
  };

  // Begins in the interior, with no slack below `reach` and every product at
  // `product`. The first `equalities` rows are such.
  void Start(const Vector& slacks, int equalities, double reach,
             double product);

  // A step changes the multipliers by `Weights * rates + Offsets`.
  Vector Weights(double softness) const;
  Vector Offsets(const Aim& aim, const Vector& residuals,
                 double softness) const;
  // The whole change, given that of the multipliers.
  Change Complete(const Aim& aim, const Vector& residuals, double softness,
                  const Vector& rates, Vector multipliers) const;

  Ray RayAlong(const Change& change) const;
  // Prepares the correction for the products that `change` would leave.
  void Predict(const Change& change);
  // In the interior, `length` must be short of the ray's.
  void Advance(const Change& change, double length);

  // Moves inwards until no product is below this. A point that is nearly a
  // solution has no room to answer a change of the program.
  void Loosen(double product);

  // Pins each row by whether its slack or its multiplier fell faster in the
  // last step (Tapia's indicator).
  void Pin();
  // Pins those with less slack than this instead.
  void PinWithin(double slack);
  // Back to where either was called.
  void Unpin();
  // Pins the dropped rows that are exceeded, and drops the pinned ones that
  // pull, each beyond its tolerance. Returns how many.
  int Flip(double slack_tolerance, double multiplier_tolerance);

  bool is_pinned() const { return is_pinned_; }
  bool binds(Eigen::Index row) const {
    return row < equalities_ || binds_[row];
  }
  const Vector& slacks() const { return slacks_; }
  const Vector& multipliers() const { return multipliers_; }
  Eigen::Index pairs() const { return slacks_.size() - equalities_; }
  double Products() const { return slacks_.dot(multipliers_); }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(slacks_, multipliers_, corrections_, interior_.slacks,
            interior_.multipliers, binds_, interior_binds_, equalities_,
            is_pinned_);
  }

 private:
  // One row's other equation: of_slack * slack change + of_multiplier *
  // multiplier change = right.
  struct Equation {
    double of_slack, of_multiplier, right;
  };

  Equation EquationOf(Eigen::Index row, const Aim& aim) const;

  Vector slacks_, multipliers_, corrections_;
  // Before they were pinned.
  Change interior_;
  std::vector<bool> interior_binds_, binds_;
  int equalities_ = 0;
  bool is_pinned_ = false;
};

}  // namespace nashd

#endif  // AGENT_CONVEX_COMPLEMENTARITY_H_
