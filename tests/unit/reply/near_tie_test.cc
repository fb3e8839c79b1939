// Tariffs whose prices all but tie.

#include <gtest/gtest.h>

#include <cmath>

#include "absl/strings/str_cat.h"
#include "agent/numeric/matrix.h"
#include "agent/numeric/random.h"
#include "tests/support/games.h"
#include "tests/support/random_game.h"
#include "tests/support/tariff_game.h"

namespace nashd {
namespace {

constexpr int kHoursOfDay = 24;
constexpr double kChargerPower = 7, kDaysNeed = 30;

Solution SolveTwoCars(const Vector& prices, double fee, int seed) {
  const auto game = GameFrom(
      absl::StrCat("players: [{name: 'p{i}', count: 2, action: {min: 0, max: ",
                   kChargerPower, ", size: ", kHoursOfDay, ", sum: ", kDaysNeed,
                   "}}]\nseed: ", seed));
  return Solve(game, [&](int i, const Profile& x) {
    return fee + prices.dot(ToVector(game->players[i].In(x)));
  });
}

double TrueGap(const Vector& prices, const Action& plan) {
  return prices.dot(ToVector(plan) -
                    CheapestFirst(prices, kChargerPower, kDaysNeed));
}

// The prices of a level differ by up to twice `difference`.
Vector NearlyTied(double low, double high, double difference, Random& random) {
  return Vector::NullaryExpr(kHoursOfDay, [&](Eigen::Index step) {
    return (step < kHoursOfDay / 3 ? low : high) + difference * random.Below(3);
  });
}

TEST(NearTies, ConvergeWithATrueBoundAtAnyDifference) {
  for (int seed = 0; seed < SeedCount(400); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const double difference = std::pow(10, -4 - 11 * random.Uniform());
    const Vector prices =
        NearlyTied(seed % 2 == 0 ? 0.3 : 0.12, 0.3, difference, random);
    const Solution solution = SolveTwoCars(prices, 0, seed);
    EXPECT_EQ(solution.stage(), Stage::kConverged)
        << difference << ": " << solution.reason();
    EXPECT_LE(solution.MostMeasurements(), 400) << difference;
    for (const Progress& player : solution.players) {
      EXPECT_LE(TrueGap(prices, player.action),
                player.gap_bound.value_or(-1) + 1e-14);
      EXPECT_LT(player.gap_bound.value_or(1), 1e-6);
    }
  }
}

// Neither may make a real difference between the other prices pass for a tie.
TEST(NearTies, AreNotFakedByAFeeOrAProhibitivePrice) {
  for (int seed = 0; seed < SeedCount(200); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const double size = std::pow(10, 2 + 6 * random.Uniform());
    const bool has_fee = seed % 2 == 0;
    const Vector prices = NearlyTied(0.12, has_fee ? 0.3 : size, 1e-4, random);
    const Solution solution = SolveTwoCars(prices, has_fee ? size : 0, seed);
    if (size < 1e4) {
      EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    }
    if (solution.stage() != Stage::kConverged) continue;
    for (const Progress& player : solution.players)
      EXPECT_LT(TrueGap(prices, player.action), 1e-5) << size;
  }
}

}  // namespace
}  // namespace nashd
