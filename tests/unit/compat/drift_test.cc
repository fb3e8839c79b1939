#include "agent/compat/drift.h"

#include <gmock/gmock.h>

namespace nashd {
namespace {

TEST(Drift, CountsAmongTheErrorsOfAStraightCostOnly) {
  const ActionSet set{{0, 0}, {7, 0}};
  CostModel model =
      CostModel::Level(Frame(set, Vector::Zero(2), Vector{{7, 0}}));
  v1::Survey straight, curved;
  straight.mutable_action_errors()->Resize(2, 0);
  curved = straight;
  AllowForDrift(model, straight);
  EXPECT_THAT(straight.action_errors(),
              testing::ElementsAre(testing::DoubleEq(0.007), 0));
  model.curvature.hessian.setIdentity();
  AllowForDrift(model, curved);
  EXPECT_THAT(curved.action_errors(), testing::ElementsAre(0, 0));
}

TEST(Drift, IsASmallStepWhileRepliesStayFar) {
  EXPECT_TRUE(IsDrifting({.residual = 1, .step = 3e-4}));
  EXPECT_FALSE(IsDrifting({.residual = 4e-4, .step = 3e-4}));
  EXPECT_FALSE(IsDrifting({.residual = 100, .step = 0.5}));
}

}  // namespace
}  // namespace nashd
