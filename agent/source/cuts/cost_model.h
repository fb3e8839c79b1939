#ifndef AGENT_SOURCE_CUTS_COST_MODEL_H_
#define AGENT_SOURCE_CUTS_COST_MODEL_H_

#include <optional>
#include <vector>

#include "agent/numeric/quadratic_program.h"
#include "agent/source/cuts/cut.h"

namespace nashd {

struct Curvature {
  // What it adds to a plane along `way`.
  double BendAlong(const Vector& way) const {
    return way.dot(hessian * way) / 2;
  }
  // Takes this part, of at most 1, out of the bend along each of `ways`, and
  // leaves that along their conjugate directions.
  void Flatten(const std::vector<Vector>& ways, double part);

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(hessian, separable, error);
  }

  // Positive semidefinite.
  Matrix hessian;
  // What rounding or noise may have done to it, along any unit vector.
  double error = 0;
  // If it is that of a sum of one term per component: their curvatures, each
  // per squared unit. Otherwise empty.
  Vector separable;
};

// Where the Hessian holds, if it does not hold everywhere.
struct Focus {
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(point, radius);
  }

  Vector point;
  // Cuts within this distance count as being there.
  double radius = 0;
};

// A player's cost over its whole action set, as the maximum of parabolas that
// share one Hessian. Each such *piece* touches the cost at one cut. The model
// is exact for a quadratic plus any number of kinks, once it has a cut on each
// side that matters. It is that of the bundle-Newton method of Luksan and Vlcek
// (1998), with one Hessian for all.
//
// If the curvature varies, such a parabola can rise above the cost and fake a
// kink. The model then has a focus. Cuts elsewhere count as mere planes, which
// stay below any convex cost, and the Hessian bends them all around the focus,
// as in a variable-metric bundle method.
class CostModel {
 public:
  // Adds weight / 2 times the squared distance from the center.
  struct Proximal {
    Vector center;
    double weight = 0;
    // If not empty, less half of `way' relief way`, for the way from the
    // center.
    Matrix relief;
  };

  // The pieces around a point, less the Hessian's part: a column of slopes for
  // each, and its height above a common level.
  struct Planes {
    Matrix slopes;
    Vector heights;
  };

  explicit CostModel(Frame frame);
  // The model of a cost that is the same everywhere.
  static CostModel Level(Frame frame);

  const Frame& frame() const { return frame_; }

  // Whether all pieces are planes.
  bool IsPolyhedral() const { return !focus && curvature.hessian.isZero(0); }
  // Whether they curve by no more than `least` in some direction.
  bool IsStraightSomewhere(double least) const;
  // Whether its piece bends around the cut itself, and not around the focus.
  bool IsCentered(const Cut& cut) const;
  double PieceAt(const Cut& cut, const Vector& point) const;
  Vector SlopeAt(const Cut& cut, const Vector& point) const;
  // How far errors of measurement may have moved the piece, and what the
  // Hessian's add to those of its slope.
  double ErrorAt(const Cut& cut, const Vector& point) const;
  double BendErrorAt(const Cut& cut, const Vector& point) const;
  // These require a cut.
  double ValueAt(const Vector& point) const;
  Planes PlanesAt(const Vector& point) const;

  // Of the model plus `price' point`. The weights are those of the cuts, of
  // which there must be one, and the proximal weight must be positive.
  QuadraticProgram::Solution Minimize(const Vector& price,
                                      const Proximal& proximal) const;

  // How many times the errors a piece is above a value measured at `point`.
  // Unless it is centered, only its plane counts.
  double Overshoot(const Cut& cut, const Vector& point, double value,
                   double error) const;
  // Whether a convex cost with the current cuts could not be so low.
  bool ContradictsConvexity(const Vector& point, double value,
                            double error) const;

  // Averages it with a cut of the same piece, if there is one. When the model
  // is full, the cut that has been idle longest makes room.
  void Add(Cut cut);
  void NoteUse(const Vector& weights);
  // Adds `rise + slope' (point - anchor)` to the cost. No cut stays current.
  void Tilt(const Vector& anchor, double rise, const Vector& slope);

  Curvature curvature;
  std::vector<Cut> cuts;
  // Set once the cost has shown that it is no quadratic.
  std::optional<Focus> focus;

 private:
  const Vector& CenterOf(const Cut& cut) const;
  bool AreOfOnePiece(const Cut& older, const Cut& newer) const;

  Frame frame_;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_COST_MODEL_H_
