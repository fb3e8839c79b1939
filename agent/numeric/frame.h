#ifndef AGENT_NUMERIC_FRAME_H_
#define AGENT_NUMERIC_FRAME_H_

#include "agent/numeric/action_set.h"
#include "agent/numeric/matrix.h"

namespace nashd {

// Coordinates for the affine hull of an action set, in which it has an interior
// however many equalities it meets, stated or implied. A *point* is an action
// in these coordinates. They are orthonormal once each component is divided by
// its unit.
class Frame {
 public:
  // `set` must contain `origin`, and outlive this object.
  Frame(const ActionSet& set, Vector origin, Vector units);

  // For actions like `action`: the ranges, unless those are far wider.
  static Vector UnitsFor(const ActionSet& set, const Action& action);

  Eigen::Index size() const { return axes_.cols(); }
  const ActionSet& set() const { return *set_; }
  const Vector& origin() const { return origin_; }
  const Vector& units() const { return units_; }
  // One column for each coordinate, with components in their units.
  const Matrix& axes() const { return axes_; }
  // `axes() * point` and `axes().transpose() * components`, but faster.
  Vector Expand(const Vector& point) const;
  Vector Contract(const Vector& components) const;
  // Of the rows that bound the set: columns of length 1, pointing outwards.
  const Matrix& normals() const { return normals_; }
  // Whether each coordinate is a component, and only its bounds hold it.
  bool is_box() const { return !set_->sum && set_->constraints.empty(); }
  // The rows before this one are the components' bounds.
  Eigen::Index bound_rows() const { return std::ssize(bounded_); }
  int ComponentOfRow(Eigen::Index row) const { return bounded_[row]; }

  // The set in components, each in its unit: those that the axes move, the
  // normals of the equalities, and the constraints that are neither such nor
  // idle.
  std::vector<int> MovingComponents() const;
  const std::vector<Vector>& flat_normals() const { return flat_normals_; }
  const std::vector<int>& cutting_constraints() const {
    return cutting_constraints_;
  }

  Vector PointOf(absl::Span<const double> action) const;
  // Inside the set, and exactly on the bounds that `point` is on.
  Action ActionAt(const Vector& point) const;
  // A slope per component as one per coordinate, and back.
  Vector SlopeOf(const Vector& per_component) const;
  Vector PerComponent(const Vector& slope) const;

  // How far each component would move per unit of its slope, if the cost curved
  // by `stiffness` along each axis; 0 for one that cannot move.
  Vector Compliance(double stiffness) const;

  // How far `point` is inside each row.
  Vector Slack(const Vector& point) const {
    return bounds_ - normals_.transpose() * point;
  }
  // How many times `direction` can be added to `point` within the set.
  double Room(const Vector& point, const Vector& direction) const;
  // The nearest point that is `margin` away from the boundary. Where the set is
  // too thin for that, `margin` is lowered.
  Vector Inside(const Vector& point, double& margin) const;
  // No two points differ by more along the unit vector `direction`.
  double Extent(const Vector& direction) const;

 private:
  // Takes the direction of `normal` out of the axes.
  void Flatten(const Vector& normal);

  const ActionSet* set_;
  Vector origin_, units_;
  // The axes are those of the free components, reflected in each mirror in
  // turn, which takes the first one away.
  std::vector<int> free_;
  std::vector<Vector> mirrors_;
  Matrix axes_, normals_;
  Vector bounds_;
  std::vector<int> bounded_, cutting_constraints_;
  std::vector<Vector> flat_normals_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_FRAME_H_
