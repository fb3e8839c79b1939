// Tariffs with a charge that curves, either only in places or downwards.

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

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

// With a slight charge on the sum of squares, the best plan is the flattest.
Vector FlattestPlan(const Car& car, double limit, double weight) {
  constexpr double kSlight = 1e-9;
  const auto plan_at = [&](double worth) -> Vector {
    const Eigen::ArrayXd gain = (worth - car.prices.array()) / 2;
    return (gain / kSlight)
        .min((gain + weight * limit) / (weight + kSlight))
        .max(0)
        .min(kCarPower);
  };
  double low = 0, high = 1 + 2 * weight * kCarPower;
  for (int k = 0; k < 100; ++k) {
    const double middle = std::midpoint(low, high);
    (plan_at(middle).sum() < car.need ? low : high) = middle;
  }
  return plan_at(low);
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
  EXPECT_LT(solution.MostMeasurements(), 1000 * car.steps);
  const Vector flattest = FlattestPlan(car, limit, weight).replicate(2, 1);
  EXPECT_LT(MaxNorm(ToVector(solution.actions) - flattest), 1e-2);
}

TEST(SoftLimits, AreSolvedWhetherGentleOrSteep) {
  for (int seed = 0; seed < SeedCount(400); ++seed) {
    SCOPED_TRACE(seed);
    ExpectSolvedUnderSoftLimit(Car(seed), 10);
  }
}

TEST(SoftLimits, ThatOnceFailed) {
  // The pull to a flat plan was not undone, against a slope just above its
  // errors.
  ExpectSolvedUnderSoftLimit(Car(846), 10);
  // The best plan lies within 1e-4 of a rim.
  for (const int seed : {622, 1568, 1776, 2854})
    ExpectSolvedUnderSoftLimit(Car(seed), 10);
  // A rim grazed the survey, and left the slopes along ties too coarse.
  for (const int seed : {1711, 2127}) ExpectSolvedUnderSoftLimit(Car(seed), 10);
  // Two cuts kept taking each other's place.
  ExpectSolvedUnderSoftLimit(Car(2722), 10);
}

// Their cuts are sensed from a few differences, which curvature upsets.
TEST(SoftLimits, AreSolvedInLongSchedules) {
  for (int seed = 0; seed < SeedCount(12); ++seed) {
    SCOPED_TRACE(seed);
    ExpectSolvedUnderSoftLimit(Car(seed, 48), 0.1);
  }
}

// Like cars with `share` of a feeder each, and a penalty on the power above 3.
struct FeederGame {
  Solution Solved(int seed) const {
    const auto game = GameFrom(absl::StrCat(
        "players: [{name: 'p{i}', count: ", cars, ", action: {min: 0, max: ",
        kCarPower, ", size: ", prices.size(), ", sum: ", need,
        "}}]\nlimits: [{name: feeder, total_at_most: ", cars * share,
        "}]\nseed: ", seed));
    return Solve(game, [&](int i, const Profile& x) {
      const Vector plan = ToVector(game->players[i].In(x));
      return prices.dot(plan) +
             weight * (plan.array() - 3).max(0).square().sum();
    });
  }
  // Without the penalty.
  double LeastBill() const {
    return prices.dot(CheapestFirst(prices, share, need));
  }

  Vector prices;
  int cars = 0;
  double need = 0, share = 0, weight = 0;
};

// The feeder's price must come from the slope at the plan, not from the steep
// one right beyond.
TEST(SoftLimits, ThatEqualAShareOfTheFeederAreMet) {
  const FeederGame game{.prices = Vector{{32, 32, 12, 12, 12, 32, 32, 32}},
                        .cars = 2,
                        .need = 20,
                        .share = 3,
                        .weight = 50};
  const Solution solution = game.Solved(0);
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  for (const Progress& player : solution.players)
    EXPECT_NEAR(*player.cost, game.LeastBill(), 1e-3);
}

// The prices leave each car indifferent, so its replies stray into the penalty.
TEST(SoftLimits, ThatTheFeederKeepsOutOfReachDoNoHarm) {
  for (int seed = 0; seed < SeedCount(120); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int steps = 8 * (1 + random.Below(3));
    const FeederGame game{
        .prices = Vector::NullaryExpr(
            steps, [&] { return 0.05 + 0.001 * random.Below(300); }),
        .cars = 1 + random.Below(3),
        .need = std::round(steps * (0.7 + 0.4 * random.Uniform())),
        .share = 1.4 + 0.1 * random.Below(13),
        .weight = std::pow(10, -2 + 1.7 * random.Uniform())};
    const Solution solution = game.Solved(seed);
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    for (const Progress& player : solution.players)
      EXPECT_NEAR(*player.cost, game.LeastBill(), 1e-6);
  }
}

// Here the Hessian holds from each reply to the plan, and must not be lost.
TEST(SoftLimits, ThatACrowdExceedsLeaveItLikePlans) {
  const Vector prices{{0.12, 0.32, 0.12, 0.32}}, best{{3.4, 0.6, 3.4, 0.6}};
  for (int seed = 0; seed < SeedCount(40); ++seed) {
    SCOPED_TRACE(seed);
    const auto game = GameFrom(absl::StrCat(
        "players: [{name: 'p{i}', count: 8, action: {min: 0, max: 7, size: 4, "
        "sum: 8}}]\nlimits: [{name: feeder, total_at_most: 27.2}]\n"
        "coupling: total\nseed: ",
        seed));
    const auto bill = [&](int, const Vector& plan, const Vector& total) {
      return (prices + 0.001 * total).dot(plan) +
             0.05 * (plan.array() - 3).max(0).square().sum();
    };
    const Solution solution = Solve(game, OfTotal(4, bill));
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_LT(MaxNorm(ToVector(solution.actions) - best.replicate(8, 1)), 1e-4);
  }
}

// Fitting the model to the plan must not flatten what little curvature there
// is, or plans that seem to tie keep jumping.
TEST(SlightCurves, SettleQuicklyBehindAFeeder) {
  const Vector prices{
      {0.32, 0.32, 0.12, 0.32, 0.32, 0.32, 0.32, 0.32, 0.32, 0.12, 0.12, 0.12}};
  for (int seed = 0; seed < SeedCount(20); ++seed) {
    SCOPED_TRACE(seed);
    const auto game = GameFrom(absl::StrCat(
        "players:\n"
        "- {name: van, action: {min: 0, max: 7, size: 12, sum: 35.3}}\n"
        "- {name: 'car{i}', count: 3, action: {min: 0, max: 3.7, size: 12, "
        "sum: 20.4}}\nlimits: [{name: feeder, total_at_most: 10.5}]\nseed: ",
        seed));
    const Solution solution = Solve(game, [&](int i, const Profile& x) {
      const Vector plan = ToVector(game->players[i].In(x));
      return prices.dot(plan) +
             (i == 0 ? 0.05 : 0.002) * (plan.array() / 4).exp().sum();
    });
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_LT(solution.MostMeasurements(), 1500);
  }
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
