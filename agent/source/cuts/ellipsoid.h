#ifndef AGENT_SOURCE_CUTS_ELLIPSOID_H_
#define AGENT_SOURCE_CUTS_ELLIPSOID_H_

#include "agent/source/cuts/cost_model.h"

namespace nashd {

// The steps from a point that keep clear of the kinks that a model knows there.
//
// Under noise, a stencil must be wide to give a slope worth having, and narrow
// to stay between kinks. But a slope need only be precise along the kinks, for
// across them the kinks themselves hold the minimum. So this is narrow across
// and wide along: the Dikin ellipsoid of the region in which one piece is
// highest.
class KinkEllipsoid {
 public:
  // Within it, the pieces that are highest at `point` part by at most
  // `parting`, and no step is longer than `widest`. `model` must outlive this
  // object.
  KinkEllipsoid(const CostModel& model, const Vector& point, double parting,
                double widest);

  // Of `way`, in radii.
  double Length(const Vector& way) const;
  // A step of `radii[k]` along each axis k, with no axis longer than `longest`.
  Vector Way(const Vector& radii, double longest) const;
  // How fast `slope` rises per such radius, along each axis.
  Vector Rates(const Vector& slope, double longest) const;
  // A stencil of one radius that fits into the set, with its base as few radii
  // from `point` as that allows. `inner` must be strictly inside the set.
  Stencil StencilNear(const Vector& point, const Vector& inner) const;

 private:
  const Frame& frame_;
  // The ellipsoid is where `way' metric_ way <= 1`.
  Matrix metric_;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_ELLIPSOID_H_
