#include "agent/numeric/frame.h"

#include <gmock/gmock.h>

namespace nashd {
namespace {

using ::testing::DoubleNear;
using ::testing::Pointwise;

Frame FrameOf(const ActionSet& set) {
  const Action middle = set.Middle();
  return {set, ToVector(middle), Frame::UnitsFor(set, middle)};
}

TEST(Frame, HasNoCoordinateForAnEqualityStatedOrImplied) {
  ActionSet set{{0, 0, 0, 0, 2}, {5, 5, 5, 5, 2}};
  EXPECT_EQ(FrameOf(set).size(), 4);
  set.sum = 10;
  EXPECT_EQ(FrameOf(set).size(), 3);
  set.constraints = {{{1, -1, 0, 0, 0}, 0}, {{0, 1, -1, 0, 0}, 0}};
  EXPECT_EQ(FrameOf(set).size(), 3);
  set.constraints.push_back({{-1, 0, 1, 0, 0}, 0});
  EXPECT_EQ(FrameOf(set).size(), 1);
  set.constraints.push_back({{1, 0, 0, 0, 0}, 1});
  const Frame frame = FrameOf(set);
  EXPECT_EQ(frame.size(), 0);
  EXPECT_THAT(frame.ActionAt({}),
              Pointwise(DoubleNear(1e-12), {1, 1, 1, 5, 2}));
}

TEST(Frame, FindsRoomInAThinSet) {
  const ActionSet set{
      {0, 0}, {1, 1}, std::nullopt, {{{1, -1}, 1e-4}, {{-1, 1}, 0}}};
  const Frame frame = FrameOf(set);
  double margin = 0.1;
  const Vector inside = frame.Inside(frame.PointOf({0, 0}), margin);
  EXPECT_THAT(margin, testing::AllOf(testing::Gt(1e-5), testing::Lt(1e-4)));
  EXPECT_GT(frame.Slack(inside).minCoeff(), 0.99 * margin);
}

TEST(ActionSet, ProjectsOntoItsConstraintsFromAnyDistance) {
  const ActionSet set{{0, 0, 0}, {4, 4, 4}, 6, {{{1, 1, 0}, 3}}};
  Action action = {3, 2, 1};
  set.Project(action);
  EXPECT_THAT(action, Pointwise(DoubleNear(1e-12), {2, 1, 3}));
  action = {1e100, -1e80, 1e-9};
  set.Project(action);
  EXPECT_TRUE(set.Contains(action));
}

}  // namespace
}  // namespace nashd
