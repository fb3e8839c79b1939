// Tariffs with a charge that curves, either only in places or downwards.

#include <gtest/gtest.h>

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "agent/numeric/matrix.h"
#include "agent/numeric/random.h"
#include "tests/support/games.h"
#include "tests/support/random_game.h"
#include "tests/support/tariff_game.h"

namespace nashd {
namespace {

constexpr double kCarPower = 7;

// A car on spot prices or on three levels, and a twin of it.
struct Car {
  explicit Car(int seed, int least_steps = 8)
      : random(seed), steps(least_steps * (1 + random.Below(3))) {
    prices = Vector::NullaryExpr(steps, [&] {
      return seed % 2 == 0 ? 0.1 + 0.3 * random.Uniform()
                           : 0.12 + 0.13 * random.Below(3);
    });
    need = std::round(steps * (0.7 + 1.6 * random.Uniform()));
    game = GameFrom(absl::StrCat(
        "players: [{name: 'p{i}', count: 2, action: {min: 0, max: ", kCarPower,
        ", size: ", steps, ", sum: ", need, "}}]\nseed: ", seed));
  }

  // With `charge` on the power in each step.
  Solution Solved(const std::function<double(double)>& charge) const {
    return Solve(game, [&](int i, const Profile& x) {
      const Vector plan = ToVector(game->players[i].In(x));
      return prices.dot(plan) + plan.unaryExpr(charge).sum();
    });
  }

  Random random;
  int steps;
  Vector prices;
  double need = 0;
  std::shared_ptr<const WrittenGame> game;
};

// The maximum of the Lagrangian dual, which is concave in the energy's price.
double LeastBill(const Car& car, double limit, double weight) {
  const auto dual = [&](double worth) {
    double bill = worth * car.need;
    for (const double price : car.prices) {
      const double power =
          price >= worth
              ? 0
              : std::min(limit + (worth - price) / (2 * weight), kCarPower);
      bill += (price - worth) * power +
              weight * std::pow(std::max(power - limit, 0.0), 2);
    }
    return bill;
  };
  double low = 0, high = 1 + 2 * weight * kCarPower;
  for (int k = 0; k < 200; ++k) {
    const double left = std::lerp(low, high, 0.4),
                 right = std::lerp(low, high, 0.6);
    dual(left) < dual(right) ? low = left : high = right;
  }
  return dual(low);
}

// With a weight from 1e-3 up to `most_weight`.
void ExpectSolvedUnderSoftLimit(Car car, double most_weight) {
  const double limit = 2.5 + 2.5 * car.random.Uniform(),
               weight =
                   1e-3 * std::pow(1e3 * most_weight, car.random.Uniform());
  const Solution solution = car.Solved([&](double power) {
    return weight * std::pow(std::max(power - limit, 0.0), 2);
  });
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  for (const Progress& player : solution.players) {
    const double gap = *player.cost - LeastBill(car, limit, weight);
    EXPECT_LT(gap, 1e-6);
    EXPECT_LE(gap, player.gap_bound.value_or(-1) + 1e-13);
  }
}

TEST(SoftLimits, AreSolvedWhetherGentleOrSteep) {
  for (int seed = 0; seed < SeedCount(400); ++seed) {
    SCOPED_TRACE(seed);
    ExpectSolvedUnderSoftLimit(Car(seed), 10);
  }
}

// The pull to a flat plan was not undone, against a slope just above its
// errors.
TEST(SoftLimits, ThatOnceFailed) { ExpectSolvedUnderSoftLimit(Car(846), 10); }

// Their cuts are sensed from a few differences, which curvature upsets.
TEST(SoftLimits, AreSolvedInLongSchedules) {
  for (int seed = 0; seed < SeedCount(12); ++seed) {
    SCOPED_TRACE(seed);
    ExpectSolvedUnderSoftLimit(Car(seed, 48), 0.1);
  }
}

// Each car's share of the feeder ends right where its penalty sets in. The
// feeder's price must come from the slope there, not from the steep one beyond.
TEST(SoftLimits, ThatEqualAShareOfTheFeederAreMet) {
  const Vector prices{{32, 32, 12, 12, 12, 32, 32, 32}};
  const auto game = GameFrom(
      "players: [{name: 'p{i}', count: 2, action: {min: 0, max: 7, size: 8, "
      "sum: 10}}]\nlimits: [{name: feeder, total_at_most: 3}]");
  const Solution solution = Solve(game, [&](int i, const Profile& x) {
    const Vector plan = ToVector(game->players[i].In(x));
    return prices.dot(plan) + 100 * (plan.array() - 1.5).max(0).square().sum();
  });
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  for (const Progress& player : solution.players)
    EXPECT_NEAR(*player.cost, prices.dot(CheapestFirst(prices, 1.5, 10)), 1e-3);
}

// The cheapest steps are filled first, as they are without the discount.
TEST(Discounts, ThatCurveLeadToTheCheapestCorner) {
  for (int seed = 0; seed < SeedCount(40); ++seed) {
    SCOPED_TRACE(seed);
    Car car(seed);
    const double weight = std::pow(10, -4 + 2 * car.random.Uniform());
    const auto discount = [&](double power) { return -weight * power * power; };
    const Solution solution = car.Solved(discount);
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_LT(solution.MostMeasurements(), 200 * car.steps);
    const Vector best = CheapestFirst(car.prices, kCarPower, car.need);
    const double least = car.prices.dot(best) + best.unaryExpr(discount).sum();
    for (const Progress& player : solution.players)
      EXPECT_NEAR(*player.cost, least, 1e-6);
  }
}

}  // namespace
}  // namespace nashd
