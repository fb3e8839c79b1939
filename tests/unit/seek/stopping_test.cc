#include <gmock/gmock.h>

#include "tests/support/games.h"

namespace nashd {
namespace {

using ::testing::HasSubstr;

class Stopping : public testing::TestWithParam<std::string> {
 protected:
  static std::string With(const std::string& settings) {
    return "\nmethod: " + GetParam() + "\n" + settings;
  }
};

TEST_P(Stopping, AllPlayersEndInOneRoundWhateverTheirPace) {
  for (const std::string topology :
       {"ring", "star", "exponential", "complete", "two-way-ring"}) {
    const auto game = HvacGame(6, With("topology: " + topology));
    const Solution steady = Solve(game, HvacCost),
                   uneven = Solve(game, HvacCost, {.schedule = 7});
    EXPECT_LT(steady.RelativeError(HvacEquilibrium(6)), 1e-6) << topology;
    EXPECT_EQ(uneven.actions, steady.actions) << topology;
    for (const Progress& player : uneven.players) {
      EXPECT_EQ(player.stage, Stage::kConverged);
      EXPECT_EQ(player.round, steady.players[0].round);
    }
  }
}

TEST_P(Stopping, TheMeasurementBudgetIsNeverExceeded) {
  for (const int budget : {1, 2, 3, 7, 20, 33}) {
    const Solution solution = Solve(
        HvacGame(3, With("stop: {max_measurements: " + std::to_string(budget) +
                         "}")),
        HvacCost);
    EXPECT_LE(solution.MostMeasurements(), budget);
    EXPECT_EQ(solution.stage(), Stage::kStopped);
    EXPECT_THAT(solution.reason(), HasSubstr("max_measurements"));
  }
}

TEST_P(Stopping, TheGapIsWhatAPlayerCouldSave) {
  const Solution solution =
      Solve(HvacGame(1, With("stop: {max_rounds: 0}")), HvacCost);
  // 1.1 x^2 - 10 x + 100 has its minimum 100 / 4.4 below its value at 0.
  EXPECT_NEAR(solution.LargestGap(), 100 / 4.4, 1e-9);
  EXPECT_THAT(solution.reason(), HasSubstr("tolerance 1e-06"));
}

TEST_P(Stopping, ZeroToleranceRunsToTheLimit) {
  const Solution solution = Solve(
      HvacGame(2, With("stop: {tolerance: 0, max_rounds: 3000}")), HvacCost);
  EXPECT_EQ(solution.stage(), Stage::kStopped);
  EXPECT_EQ(solution.players[0].round, 3000);
}

TEST_P(Stopping, ALocalMinimumIsNotCalledAnEquilibrium) {
  const Solution solution = Solve(
      HvacGame(1, With("stop: {max_rounds: 500}")), [](int, const Profile& x) {
        return 0.01 * x[0] * x[0] -
               60 * std::exp(-std::pow((x[0] - 63) / 3, 2));
      });
  if (solution.stage() == Stage::kConverged) {
    EXPECT_NEAR(solution.actions[0], 63, 0.2);
  } else {
    EXPECT_NEAR(solution.LargestGap(), 20.4, 0.1);
  }
}

TEST_P(Stopping, SolutionsOnBoundsAreFoundWithoutLeavingTheSet) {
  const Solution solution =
      Solve(GameFrom("players: [{name: a, action: {min: 9, max: 20}}, {name: "
                     "b, action: {min: 0, max: 1}},"
                     " {name: c, action: {min: 4, max: 4}}]" +
                     With("")),
            HvacCost);
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_EQ(solution.actions, (Profile{9, 1, 4}));
}

INSTANTIATE_TEST_SUITE_P(Methods, Stopping,
                         testing::Values("consensus", "best-reply"));

}  // namespace
}  // namespace nashd
