// Games from public questions, and what is said of them.

#include <gmock/gmock.h>

#include <numeric>

#include "absl/strings/str_format.h"
#include "agent/numeric/random.h"
#include "agent/numeric/undefined.h"
#include "tests/support/games.h"

namespace nashd {
namespace {

using ::testing::AllOf;
using ::testing::DoubleNear;
using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

Solution SolveFamily(int count, const std::string& action,
                     const CostFunction& cost,
                     const std::string& settings = "") {
  return Solve(GameFrom(absl::StrFormat(
                   "players: [{name: 'p{i}', count: %d, action: {%s}}]\n%s",
                   count, action, settings)),
               cost);
}

double LogitCost(int i, const Profile& x) {
  const auto appeal = [&](int k) { return std::exp((2 - x[k]) / 0.25); };
  return (1 - x[i]) * appeal(i) / (1 + appeal(0) + appeal(1));
}

TEST(Yardstick, APenaltyHidesNoGainInAnyUnit) {
  for (const double unit : {1e-9, 1.0, 1e9}) {
    for (const std::string method : {"best-reply", "consensus"}) {
      const Solution solution = SolveFamily(
          1, "min: 0, max: 10, start: 5",
          [&](int, const Profile& x) {
            return unit * (std::pow(x[0] - 3, 2) - 58 +
                           1e12 * std::max(0.0, std::abs(x[0] - 4.5) - 0.5));
          },
          "stop: {max_rounds: 0}\nmethod: " + method);
      EXPECT_EQ(solution.stage(), Stage::kStopped);
      EXPECT_NEAR(solution.LargestGap() / unit, 3, 1e-3);
      EXPECT_THAT(solution.reason(), HasSubstr("'p1' can still gain"));
    }
  }
}

TEST(Yardstick, AHugeActionBlursNobodyElses) {
  const Solution solution =
      SolveFamily(2, "min: 0, max: 1e9", [](int i, const Profile& x) {
        return i == 0 ? std::pow(x[0] - 4e8, 2)
                      : std::abs(x[1] - 1.47) + std::pow(x[1] - 1.47, 4);
      });
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_NEAR(solution.actions[1], 1.47, 1e-5);
}

TEST(Coverage, ALogitDuopolyIsFoundOnAnyRange) {
  for (const std::string top : {"3", "1e4", "1e9"}) {
    const Solution solution = SolveFamily(2, "min: 0, max: " + top, LogitCost);
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_THAT(solution.actions, Each(DoubleNear(1.47292666, 1e-5))) << top;
  }
}

TEST(Coverage, NoiseDoesNotHideTheGameEither) {
  Random random(1);
  const Solution solution = SolveFamily(
      2, "min: 0, max: 1e4",
      [&](int i, const Profile& x) {
        return LogitCost(i, x) + 1e-4 * random.Normal();
      },
      "stop: {tolerance: 0.01}");
  EXPECT_TRUE(solution.stage() == Stage::kStopped ||
              solution.RelativeError({1.4729, 1.4729}) < 0.03)
      << solution.reason();
}

TEST(Reasons, NameAnIndifferentPlayer) {
  const Solution solution =
      SolveFamily(2, "min: 0, max: 10", [](int i, const Profile& x) {
        return i == 1 ? 7 : std::pow(x[0] - 1, 2);
      });
  EXPECT_EQ(solution.stage(), Stage::kConverged);
  EXPECT_THAT(solution.reason(),
              AllOf(HasSubstr("'p2' is indifferent"), Not(HasSubstr("'p1'"))));
}

TEST(Reasons, SayWhenNoPriceSupportsTheActions) {
  const Solution solution = SolveFamily(
      3, "min: 0, max: 16",
      [](int i, const Profile& x) {
        return std::pow(x[i] - 16, 2) +
               1000 * std::max(0.0, std::min(x[i], 6 - x[i]));
      },
      "limits: [{name: circuit, total_at_most: 16}]");
  EXPECT_EQ(solution.stage(), Stage::kStopped);
  EXPECT_THAT(
      solution.reason(),
      AllOf(HasSubstr("nobody can gain by a move that the limits allow"),
            HasSubstr("no price"), HasSubstr("who is on")));
  EXPECT_NEAR(
      std::accumulate(solution.actions.begin(), solution.actions.end(), 0.0),
      16, 1e-6);
}

TEST(Reasons, DoNotTakeStepsForNoise) {
  const Solution solution =
      SolveFamily(2, "min: 0, max: 50", [](int i, const Profile& x) {
        const double own = std::floor(x[i]);
        return std::pow(own - 10 - 5 * i, 2) + own * std::floor(x[1 - i] / 8);
      });
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_THAT(solution.reason(),
              AllOf(HasSubstr("moves in steps"), Not(HasSubstr("nois"))));
  EXPECT_EQ(solution.LargestGap(), 0);
}

// Each remedy is followed, and must then work.
TEST(Reasons, NameRemediesThatWork) {
  Random random(1);
  const CostFunction noisy = [&](int i, const Profile& x) {
    return HvacCost(i, x) + 0.1 * random.Normal();
  };
  const std::string reason = Solve(HvacGame(3, ""), noisy).reason();
  EXPECT_THAT(reason, AllOf(HasSubstr("would gain little"),
                            Not(HasSubstr("aise stop."))));
  const std::string advice = "stop.tolerance above ";
  const double tolerance =
      std::stod(reason.substr(reason.find(advice) + advice.size()));
  EXPECT_EQ(Solve(HvacGame(3, absl::StrFormat("stop: {tolerance: %g}",
                                              2 * tolerance)),
                  noisy)
                .stage(),
            Stage::kConverged);

  for (int rounds = 0;; ++rounds) {
    ASSERT_LT(rounds, 10);
    const Solution solution =
        Solve(HvacGame(3, absl::StrFormat("stop: {max_rounds: %d}", rounds)),
              HvacCost);
    if (solution.stage() == Stage::kConverged) break;
    EXPECT_THAT(solution.reason(), AllOf(HasSubstr("Raise stop.max_rounds"),
                                         Not(HasSubstr("no equilibrium"))));
  }
}

class UndefinedPoints : public testing::TestWithParam<std::string> {
 protected:
  static Solution SolveWith(const std::string& action,
                            const std::function<bool(double)>& fails) {
    return SolveFamily(
        2, action,
        [&](int i, const Profile& x) {
          return fails(x[i]) ? kUndefined : HvacCost(i, x);
        },
        "method: " + GetParam());
  }
};

TEST_P(UndefinedPoints, AreGoneRoundAlsoAtTheStart) {
  for (const std::string start : {"0", "50"}) {
    const Solution solution =
        SolveWith("min: -100, max: 100, start: " + start,
                  [](double own) { return own > 30 || own == 0; });
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_LT(solution.RelativeError(HvacEquilibrium(2)), 1e-5);
    EXPECT_GT(solution.players[0].undefined_points, 0);
  }
}

TEST_P(UndefinedPoints, EverywhereFailTheRun) {
  const Solution solution =
      SolveWith("min: 0, max: 1", [](double) { return true; });
  EXPECT_EQ(solution.stage(), Stage::kFailed);
}

INSTANTIATE_TEST_SUITE_P(Methods, UndefinedPoints,
                         testing::Values("consensus", "best-reply"));

TEST(UndefinedEdges, HoldTheAnswer) {
  const Solution scalars =
      SolveFamily(2, "min: 0, max: 100", [](int i, const Profile& x) {
        return x[i] > 7 ? kUndefined : HvacCost(i, x);
      });
  EXPECT_EQ(scalars.stage(), Stage::kConverged) << scalars.reason();
  EXPECT_THAT(scalars.actions,
              ElementsAre(DoubleNear(9.3 / 2.2, 1e-5), DoubleNear(7, 1e-5)));

  const Solution vector =
      SolveFamily(1, "min: 0, max: 10, size: 3", [](int, const Profile& x) {
        if (x[0] + x[1] + x[2] > 6) return kUndefined;
        return std::pow(x[0] - 2, 2) + std::pow(x[1] - 3, 2) +
               std::pow(x[2] - 4, 2);
      });
  EXPECT_EQ(vector.stage(), Stage::kConverged) << vector.reason();
  EXPECT_LT(vector.RelativeError({1, 2, 3}), 1e-5);
}

TEST(UndefinedEdges, ThatNobodyCanLeaveAloneAreLeftTogether) {
  const Solution solution =
      SolveFamily(4, "min: 0, max: 100", [](int i, const Profile& x) {
        const double spare = 10 - std::accumulate(x.begin(), x.end(), 0.0);
        return spare > 0 ? std::pow(x[i] - 2, 2) - std::log(spare) : kUndefined;
      });
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  // 2 (x - 2) + 1 / (10 - 4 x) = 0
  EXPECT_THAT(solution.actions,
              Each(DoubleNear((36 - std::sqrt(48)) / 16, 1e-5)));
}

TEST(UndefinedEdges, AreFoundUnderNoiseToo) {
  Random random(1);
  const Solution solution =
      SolveFamily(2, "min: 0, max: 100", [&](int i, const Profile& x) {
        return x[i] > 7 ? kUndefined : HvacCost(i, x) + 0.01 * random.Normal();
      });
  EXPECT_LT(solution.RelativeError({9.3 / 2.2, 7}), 0.01) << solution.reason();
}

}  // namespace
}  // namespace nashd
