#include "agent/source/cuts/cost_model.h"

#include <gtest/gtest.h>

namespace nashd {
namespace {

Curvature Coupled() { return {Matrix{{4, 1, 0}, {1, 3, 1}, {0, 1, 2}}}; }

TEST(Curvature, IsFlattenedAlongOneWayAndKeptAlongItsConjugates) {
  const Vector way{{1, 0, 0}}, conjugate{{-1, 4, 0}};
  for (const double part : {0.25, 1.0}) {
    Curvature curvature = Coupled();
    curvature.Flatten({way}, part);
    EXPECT_NEAR(curvature.BendAlong(way), (1 - part) * 2, 1e-12);
    EXPECT_NEAR(curvature.BendAlong(conjugate), 22, 1e-12);
  }
}

// The third way lies between the others, so only rounding is left along it.
TEST(Curvature, IsNotFlattenedAlongWhatRoundingLeaves) {
  const Vector one{{1, 0.3, 0}}, other{{0.7, 1, 0}}, conjugate{{1, -4, 11}};
  Curvature curvature = Coupled();
  const double before = curvature.BendAlong(conjugate);
  curvature.Flatten({one, other, one + other}, 1);
  EXPECT_NEAR(curvature.BendAlong(one), 0, 1e-12);
  EXPECT_NEAR(curvature.BendAlong(other), 0, 1e-12);
  EXPECT_NEAR(curvature.BendAlong(conjugate), before, 1e-10);
}

}  // namespace
}  // namespace nashd
