#ifndef AGENT_SOURCE_CUTS_PLACER_H_
#define AGENT_SOURCE_CUTS_PLACER_H_

#include "agent/source/cuts/ellipsoid.h"
#include "agent/source/cuts/knowledge.h"
#include "agent/source/cuts/surveyor.h"

namespace nashd {

// Chooses the stencils of cuts. Differences across a kink are the slope of
// nothing, and a minimum tends to lie on kinks. So a stencil lies a little to
// one side, at random, and is much narrower than that distance.
class Placer {
 public:
  // What went wrong with earlier stencils for the same cut.
  struct Setbacks {
    // Their base showed nothing that the model did not know.
    int misses = 0;
    // They met a kink.
    int straddles = 0;
  };

  // Both must outlive this object. Slopes need not place a minimum better than
  // `resolution`.
  Placer(Surveyor& surveyor, const Learning& learning, double resolution)
      : surveyor_(surveyor), learning_(learning), resolution_(resolution) {}

  // For the cost at `point`, where it is about `value`. The shorter the step
  // that has led there, the nearer the stencil. A `rough_slope`, unless empty,
  // tells on which side the piece is that the model lacks.
  Stencil Beside(const Vector& point, double value, double step,
                 Setbacks setbacks, const Vector& rough_slope);
  // Right at `point`, where the model is too low by `shortfall`. It may well
  // cross kinks, and serves only for that rough slope.
  Stencil Rough(const Vector& point, double value, double shortfall);
  // For the piece of `cut`, but nearer to `point`, where that piece is highest,
  // and as wide as is due now.
  Stencil Toward(const Vector& point, const Cut& cut, int straddles);

  // The next four are for a cost that is made of planes, and has no noise.
  bool IsAmongPlanes() const;
  // So near to `point` that its piece must show the model's `shortfall` there,
  // and nearer with each retry. Nothing if rounding would hide the piece.
  std::optional<Stencil> Pinpoint(const Vector& point, double value,
                                  double shortfall, int retries);
  // Whether the stencil of `cut` is far narrower than planes need.
  bool IsRough(const Cut& cut) const;
  // Of at most `width`, well inside the region where the model has the piece of
  // `cut` highest: about `depth` away, and elsewhere with each call. Nothing if
  // that is no wider than the cut's own.
  std::optional<Stencil> Deep(const Cut& cut, double width, double depth);

  // With both noise and kinks, stencils are those of a KinkEllipsoid.
  bool NeedsEllipsoid() const;
  // Stencils for points this near each other are as good as the same.
  double Neighbourhood(double value) const;

 private:
  struct Size {
    double width, distance;
  };

  Size SizeFor(double value, double step) const;
  KinkEllipsoid EllipsoidAt(const Vector& point, double value,
                            int straddles) const;
  Stencil AlongKinks(const Vector& point, double width);
  Stencil BesideInNoise(const Vector& point, double value, Setbacks setbacks,
                        const Vector& rough_slope);
  // The width at which the steepest kink just stands out from the noise.
  double NarrowWidth(double value) const;
  Stencil Fit(const KinkEllipsoid& ellipsoid, const Vector& point,
              double value);

  Surveyor& surveyor_;
  const Learning& learning_;
  double resolution_;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_PLACER_H_
