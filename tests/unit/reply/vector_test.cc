#include <gtest/gtest.h>

#include <numeric>

#include "agent/numeric/random.h"
#include "tests/support/random_game.h"

namespace nashd {
namespace {

void ExpectAllFoundWithinLimits(const RandomGame::Features& features) {
  for (int seed = 0; seed < SeedCount(100); ++seed) {
    const RandomGame random(seed, features);
    const Solution solution = Solve(random.game, random.cost);
    EXPECT_EQ(solution.stage(), Stage::kConverged)
        << "seed " << seed << ": " << solution.reason();
    EXPECT_LT(random.Error(solution.actions), 1e-5) << "seed " << seed;
    for (const Limit& limit : random.game->limits)
      EXPECT_GT(limit.Slack(solution.actions), -1e-9) << "seed " << seed;
  }
}

TEST(RandomGames, Vectors) {
  ExpectAllFoundWithinLimits(
      {.bends = true, .vectors = true, .most_players = 4});
}
TEST(RandomGames, KinkedVectors) {
  ExpectAllFoundWithinLimits(
      {.kinks = true, .vectors = true, .most_players = 4});
}
TEST(RandomGames, Limits) {
  ExpectAllFoundWithinLimits({.bends = true, .limits = true});
}
TEST(RandomGames, KinkedLimits) {
  ExpectAllFoundWithinLimits({.kinks = true, .limits = true});
}
TEST(RandomGames, VectorsWithLimits) {
  ExpectAllFoundWithinLimits(
      {.vectors = true, .limits = true, .most_players = 4});
}

// Two players spread 6 over three hours of rising price, and cannot use a
// fourth.
constexpr char kSpread[] =
    "players: [{name: 'p{i}', count: 2, action: {min: 0, max: [9, 9, 9, 0], "
    "sum: 6}}]\n";

double SpreadCost(int player, const Profile& x) {
  const std::array prices = {1.0, 4.0, 30.0, 0.0};
  double cost = 0;
  for (int hour = 0; hour < 4; ++hour)
    cost += (prices[hour] + x[hour] + x[4 + hour]) * x[4 * player + hour];
  return cost;
}

TEST(Vectors, BothMethodsKeepTheTotalAndTheBounds) {
  for (const std::string method : {"best-reply", "consensus"}) {
    const Solution solution =
        Solve(GameFrom(kSpread + ("method: " + method)), SpreadCost);
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_LT(solution.RelativeError({3.5, 2.5, 0, 0, 3.5, 2.5, 0, 0}), 1e-5)
        << method;
  }
}

TEST(Vectors, SchedulesSettleOnTheTiersOfATariff) {
  const auto cost = [](int player, const Profile& x) {
    double bill = 0;
    for (int hour = 0; hour < 8; ++hour) {
      const double own = x[8 * player + hour];
      bill +=
          (0.2 + 0.03 * (hour % 4) + 0.004 * (x[hour] + x[8 + hour] + own)) *
              own +
          0.2 * std::max(0.0, own - 3);
    }
    return bill;
  };
  const Solution solution =
      Solve(GameFrom("players: [{name: 'p{i}', count: 2, action: {min: 0, max: "
                     "7, size: 8, sum: 19}}]"),
            cost);
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_LT(solution.MostMeasurements(), 1500);
  // The cheapest hours fill to the tier, and the next two differ by 0.03 /
  // 0.02.
  EXPECT_LT(solution.RelativeError({3, 3, 2.5, 1, 3, 3, 2.5, 1}), 1e-6);
}

TEST(Vectors, FixedComponentsCostNothing) {
  const auto cost = [](int, const Profile& x) { return std::pow(x[0] - 1, 2); };
  EXPECT_EQ(
      Solve(
          GameFrom("players: [{name: a, action: {min: 0, max: [5, 0, 0, 0]}}]"),
          cost)
          .MostMeasurements(),
      Solve(GameFrom("players: [{name: a, action: {min: 0, max: 5}}]"), cost)
          .MostMeasurements());
}

TEST(Vectors, ASaddleIsNotCalledAnEquilibrium) {
  const Solution solution = Solve(
      GameFrom("players: [{name: a, action: {min: -1, max: 1, size: 2}}]"),
      [](int, const Profile& x) {
        return x[0] * x[0] + x[1] * x[1] + 3 * x[0] * x[1];
      });
  EXPECT_EQ(solution.actions[0] * solution.actions[1], -1);
}

TEST(Limits, HaveThePriceThatMakesThemHold) {
  const Solution solution = Solve(
      GameFrom(kSpread +
               std::string("limits: [{name: cable, total_at_most: 6.5}]")),
      SpreadCost);
  EXPECT_LT(solution.RelativeError({3.25, 2.75, 0, 0, 3.25, 2.75, 0, 0}), 1e-6);
  EXPECT_NEAR(solution.players[1].prices[0], (4 + 3 * 2.75) - (1 + 3 * 3.25),
              1e-5);
  EXPECT_EQ(solution.players[1].prices[1], 0);
}

TEST(Limits, GoToThoseWhoValueThemMostWhenCostsAreLinear) {
  const Solution solution =
      Solve(GameFrom("players: [{name: 'p{i}', count: 3, action: {min: 0, max: "
                     "4}}]\nlimits: [{name: l, total_at_most: 5}]"),
            [](int i, const Profile& x) { return -(1.0 + i) * x[i]; });
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_LT(solution.RelativeError({0, 1, 4}), 1e-6);
  EXPECT_NEAR(solution.players[0].prices[0], 2, 1e-5);
}

TEST(Limits, HoldUnderNoiseToo) {
  Random random(3);
  const Solution solution = Solve(
      GameFrom(kSpread +
               std::string("limits: [{name: cable, total_at_most: 6.5}]")),
      [&](int i, const Profile& x) {
        return SpreadCost(i, x) + 0.01 * random.Normal();
      });
  EXPECT_LT(solution.RelativeError({3.25, 2.75, 0, 0, 3.25, 2.75, 0, 0}), 3e-3)
      << solution.reason();
  EXPECT_LE(solution.actions[0] + solution.actions[4], 6.5 + 1e-9);
}

}  // namespace
}  // namespace nashd
