#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "agent/numeric/random.h"
#include "tests/support/random_crowd.h"
#include "tests/support/random_game.h"
#include "tests/support/tariff_game.h"

namespace nashd {
namespace {

using ::testing::HasSubstr;

TEST(Crowds, HaveTheAnswerOfTheSameGameWithoutTheKey) {
  for (int seed = 0; seed < SeedCount(300); ++seed) {
    const RandomCrowd random(seed);
    const Solution plain =
        Solve(random.plain, random.cost, {random.constraints});
    const Solution crowd =
        Solve(random.crowd, random.cost, {random.constraints});
    EXPECT_EQ(crowd.stage(), Stage::kConverged)
        << "seed " << seed << ": " << crowd.reason();
    EXPECT_LT(crowd.RelativeError(plain.actions), 1e-5) << "seed " << seed;
    for (const Limit& limit : random.crowd->limits)
      EXPECT_TRUE(limit.IsMet(crowd.actions, 1e-11)) << "seed " << seed;
  }
}

TEST(Crowds, EndAlikeWhateverThePlayersPace) {
  const RandomCrowd random(4);
  EXPECT_EQ(Solve(random.crowd, random.cost, {random.constraints}).players,
            Solve(random.crowd, random.cost, {random.constraints, 7}).players);
}

TEST(Crowds, KeepAnAnswerThatStillHolds) {
  const auto game = HvacGame(20, "coupling: total");
  const Solution first = Solve(game, HvacCost);
  EXPECT_LT(first.RelativeError(HvacEquilibrium(20)), 1e-6);
  const Solution again = Solve(game, HvacCost, {.earlier = &first});
  EXPECT_EQ(again.stage(), Stage::kConverged);
  EXPECT_EQ(again.actions, first.actions);
}

TEST(Rechecks, DropThePriceOfALimitThatNoLongerBinds) {
  for (const char* coupling : {"any", "total"}) {
    const auto game_up_to = [&](int most) {
      return GameFrom(absl::StrCat(
          "players: [{name: 'p{i}', count: 2, action: {min: 0, max: ", most,
          ", size: 2}}]\nlimits: [{name: a, total_at_most: 16}]\ncoupling: ",
          coupling));
    };
    const auto cost = [](int i, const Profile& x) {
      return std::pow(x[2 * i] - 30, 2) + std::pow(x[2 * i + 1] - 30, 2);
    };
    Solution first = Solve(game_up_to(10), cost);
    first.legacies.assign(2, "");
    const Solution again = Solve(game_up_to(5), cost, {.earlier = &first});
    EXPECT_EQ(again.stage(), Stage::kConverged) << again.reason();
    EXPECT_THAT(again.players[0].prices, testing::Each(0));
  }
}

// What each earns is a small difference of large terms. Their rounding must not
// pass for a change of the cost, or one of so many is always measuring anew.
TEST(Crowds, OfBatteriesThatAllButBreakEvenSettle) {
  const Vector prices{{0.32, 0.32, 0.12, 0.32, 0.12, 0.32, 0.12, 0.32}};
  for (const int count : {64, 80, 100}) {
    SCOPED_TRACE(count);
    const auto game = GameFrom(absl::StrCat(
        "players: [{name: 'p{i}', count: ", count,
        ", action: {min: -3, max: 3, size: 8, sum: 0}}]\ncoupling: total\n"
        "stop: {max_rounds: 12}"));
    const auto bill = [&](int, const Vector& plan, const Vector& total) {
      return prices.dot(plan) + 0.001 * total.dot(plan) +
             0.03 * plan.lpNorm<1>();
    };
    const Solution solution = Solve(game, OfTotal(8, bill),
                                    {Constraints(count, StorageRows(8, 5, 2))});
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_LT(solution.MostMeasurements(), 500);
    // The spread of the prices, less the wear, is used up by the congestion.
    const double swing = (0.2 - 2 * 0.03) / (0.001 * (count + 1));
    const Vector best =
        swing * ((prices.array() < 0.2).cast<double>() - 3.0 / 8);
    EXPECT_LT(MaxNorm(ToVector(solution.actions) - best.replicate(count, 1)),
              1e-5);
  }
}

// They idle in several like steps, whose kinks then bear no force. A plan that
// is off those by a billionth leaves a gain beyond the tolerance.
TEST(Crowds, OfBatteriesWithWearRestOnTheirKinks) {
  const Vector prices{
      {0.2, 0.35, 0.35, 0.35, 0.2, 0.2, 0.1, 0.1, 0.1, 0.1, 0.1, 0.2}};
  constexpr int kCount = 100;
  const auto game = GameFrom(absl::StrCat(
      "players: [{name: 'p{i}', count: ", kCount,
      ", action: {min: -5, max: 5, size: 12, sum: 0}}]\ncoupling: total\n"
      "stop: {max_rounds: 15}"));
  const auto bill = [&](int, const Vector& plan, const Vector& total) {
    return (prices + 0.002 * total).dot(plan) + 0.1 * plan.lpNorm<1>();
  };
  const Solution solution = Solve(
      game, OfTotal(12, bill), {Constraints(kCount, StorageRows(12, 10, 5))});
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  const double swing = (0.25 - 2 * 0.1) / (0.002 * (kCount + 1));
  const Vector best = prices.unaryExpr([&](double price) {
    return price < 0.15 ? swing * 3 / 8 : price > 0.3 ? -swing * 5 / 8 : 0;
  });
  EXPECT_LT(MaxNorm(ToVector(solution.actions) - best.replicate(kCount, 1)),
            1e-5);
}

TEST(Crowds, KeepToTheBudget) {
  for (const int budget : {1, 3, 20, 33}) {
    const Solution solution = Solve(
        HvacGame(4, absl::StrCat("coupling: total\nstop: {max_measurements: ",
                                 budget, "}")),
        HvacCost);
    EXPECT_LE(solution.MostMeasurements(), budget);
    EXPECT_THAT(solution.reason(), HasSubstr("max_measurements"));
  }
}

TEST(Crowds, AverageOutNoise) {
  Random random(1);
  const Solution solution =
      Solve(HvacGame(8, "coupling: total"), [&](int i, const Profile& x) {
        return HvacCost(i, x) + 0.1 * random.Normal();
      });
  EXPECT_LT(solution.RelativeError(HvacEquilibrium(8)), 2e-3)
      << solution.reason();
  EXPECT_LE(solution.MostMeasurements(), 3000);
}

TEST(Crowds, NameALimitThatOwnConstraintsRuleOut) {
  const Solution solution = Solve(
      HvacGame(3, "coupling: total\nlimits: [{name: cable, total_at_most: 5}]"),
      HvacCost, {Constraints(3, {{{-1}, -2}})});
  EXPECT_EQ(solution.stage(), Stage::kStopped);
  EXPECT_THAT(solution.reason(), HasSubstr("'cable' by 1"));
}

}  // namespace
}  // namespace nashd
