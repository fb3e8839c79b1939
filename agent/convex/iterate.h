#ifndef AGENT_CONVEX_ITERATE_H_
#define AGENT_CONVEX_ITERATE_H_

#include <memory>

#include "agent/convex/complementarity.h"
#include "agent/convex/newton_system.h"

namespace nashd {

// A point on its way to the solution of a program, with a proximal term and a
// slope from outside added. Its caller chooses the steps, so that it can take
// them together with other programs, and change that slope along the way.
class Iterate {
 public:
  struct Direction {
    Vector moves;
    Complementarity::Change change;
  };

  Iterate() = default;
  explicit Iterate(ConvexProgram program);
  // Its Newton system points into it.
  Iterate(const Iterate&) = delete;

  // Adds `weights / 2` times the squared distances from `center`, in place of
  // any such term before.
  void HoldNear(Vector center, Vector weights);
  // Begins at `point`, which need not meet the rows. See Complementarity.
  void Start(Vector point, double reach);
  // Must follow any change of the point or the proximal term, before the
  // residual or a direction is asked for.
  void Linearize(Vector outside_slope);

  // The largest error in an equation, relative to its terms.
  double Residual() const;
  // The step with this aim, while the outside slope changes by `slope_change`.
  Direction Solve(const Aim& aim, const Vector& slope_change);
  // How the first `count` variables fall per unit of each one's slope.
  Matrix Sensitivity(Eigen::Index count) { return system().Sensitivity(count); }

  // These are those of Complementarity.
  void Predict(const Direction& direction) { rows_.Predict(direction.change); }
  void Advance(const Direction& direction, double length);
  void Pin();
  void PinWithin(double slack);
  void Loosen(double product) { rows_.Loosen(product); }
  void Unpin();
  // A multiplier may be negative by `slope_error`.
  int Flip(double slope_error);

  const ConvexProgram& program() const { return program_; }
  const Vector& point() const { return point_; }
  const Complementarity& rows() const { return rows_; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(program_, center_, weights_, point_, interior_point_, rows_,
            slope_residuals_, row_residuals_, largest_slope_, least_diagonal_);
    if constexpr (Archive::is_loading::value) {
      system_.reset();
      is_factorized_ = false;
    }
  }

 private:
  const NewtonSystem& system();
  double SlopeResidual() const {
    return MaxNorm(slope_residuals_) / largest_slope_;
  }
  double RowResidual() const;

  ConvexProgram program_;
  Vector center_, weights_, point_, interior_point_;
  Complementarity rows_;
  Vector slope_residuals_, row_residuals_;
  // Of the terms that make up the first of those, and at least 1.
  double largest_slope_ = 1;
  // Of the Newton system.
  double least_diagonal_ = 0;
  // Made when it is needed, so it need not be saved.
  std::unique_ptr<NewtonSystem> system_;
  bool is_factorized_ = false;
};

}  // namespace nashd

#endif  // AGENT_CONVEX_ITERATE_H_
