// Costs without curvature, whose plans tie.

#include <gmock/gmock.h>

#include <numbers>
#include <numeric>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "agent/numeric/matrix.h"
#include "agent/numeric/random.h"
#include "tests/support/random_game.h"
#include "tests/support/tariff_game.h"

namespace nashd {
namespace {

Solution ExpectConverged(const TariffGame& tariff) {
  Solution solution = Solve(tariff.game, tariff.cost(), {tariff.constraints});
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  for (const Limit& limit : tariff.game->limits)
    EXPECT_TRUE(limit.IsMet(solution.actions, 1e-11))
        << limit.Slack(solution.actions);
  for (const Progress& player : solution.players)
    EXPECT_TRUE(player.gap_bound.has_value()) << solution.reason();
  return solution;
}

void ExpectFlattest(TariffGame::Features features, int games) {
  for (int seed = 0; seed < SeedCount(games); ++seed) {
    SCOPED_TRACE(seed);
    features.is_crowd = seed % 2 == 1;
    features.is_reversed = seed % 4 > 1;
    const TariffGame tariff(seed, features);
    EXPECT_LT(ExpectConverged(tariff).RelativeError(tariff.Flattest()), 1e-4);
  }
}

TEST(Tariffs, CarsGetTheFlattestOfTheCheapestPlans) { ExpectFlattest({}, 200); }
TEST(Tariffs, SoDoBatteries) { ExpectFlattest({.batteries = true}, 200); }

void ExpectLikeTwinsUnderAPeakCharge(int seed) {
  SCOPED_TRACE(seed);
  const TariffGame tariff(
      seed,
      {.batteries = seed % 4 > 1, .peaks = true, .is_crowd = seed % 2 == 1});
  EXPECT_LT(tariff.TwinsDiffer(ExpectConverged(tariff).actions), 5e-3);
}

TEST(Tariffs, TwinsGetLikePlansUnderAPeakCharge) {
  for (int seed = 0; seed < SeedCount(100); ++seed)
    ExpectLikeTwinsUnderAPeakCharge(seed);
}

TEST(Tariffs, ThatOnceFailed) {
  // In pairs: rounding that passed for a bowl; a gain from getting onto a kink;
  // a bound just too loose for the prices' yardstick; and a cut that a kink had
  // grazed.
  for (const int seed : {226, 895, 200, 673, 1523, 1667, 13, 587})
    ExpectLikeTwinsUnderAPeakCharge(seed);
}

void ExpectCheapestWithLikeTwins(TariffGame::Features features) {
  for (int seed = 0; seed < SeedCount(40); ++seed) {
    SCOPED_TRACE(seed);
    features.pairs = 2;
    features.is_crowd = seed % 2 == 1;
    const TariffGame tariff(seed, features);
    const Profile plans = ExpectConverged(tariff).actions;
    // Where kinks all but tie, the reference's own pull makes it the dearer.
    const double least = tariff.SumOfBills(tariff.Flattest());
    EXPECT_LE(tariff.SumOfBills(plans), least + 1e-5 * std::abs(least));
    EXPECT_LT(tariff.TwinsDiffer(plans), 5e-3);
  }
}

TEST(Tariffs, TwinsGetLikePlansWithALowerPriceForExport) {
  ExpectCheapestWithLikeTwins(
      {.batteries = true, .kinks = TariffGame::Kinks::kExport});
}
TEST(Tariffs, TwinsGetLikePlansOnABlockTariff) {
  ExpectCheapestWithLikeTwins({.kinks = TariffGame::Kinks::kBlock});
}
TEST(Tariffs, TwinsGetLikePlansWithWear) {
  ExpectCheapestWithLikeTwins(
      {.batteries = true, .kinks = TariffGame::Kinks::kWear});
}
TEST(Tariffs, TwinsGetLikePlansUnderAChargeOnRamps) {
  ExpectCheapestWithLikeTwins({.kinks = TariffGame::Kinks::kRamps});
}

TEST(Tariffs, AStraightCostIsCheapToMeasure) {
  for (int seed = 0; seed < SeedCount(20); ++seed) {
    SCOPED_TRACE(seed);
    const TariffGame day(
        seed, {.steps = 24, .batteries = true, .is_crowd = seed % 2 == 1});
    EXPECT_LE(ExpectConverged(day).MostMeasurements(), 400);
    const TariffGame quarters(
        seed, {.pairs = 1, .steps = 96, .is_crowd = seed % 2 == 1});
    EXPECT_LE(ExpectConverged(quarters).MostMeasurements(), 1200);
  }
}

// The sums round far more than short ones, and some prices all but tie.
TEST(Tariffs, ALongStraightCostGetsABound) {
  constexpr int kSteps = 480;
  const auto steps = Eigen::ArrayXd::LinSpaced(kSteps, 0, kSteps - 1);
  const Vector prices = 0.22 +
                        0.08 * (2 * std::numbers::pi / kSteps * steps).cos() +
                        0.01 * (7.3 * steps).sin();
  const Solution solution = Solve(
      GameFrom("players: [{name: car, action: {min: 0, max: 7, size: 480, sum: "
               "1200}}]"),
      [&](int, const Profile& x) {
        return std::inner_product(x.begin(), x.end(), prices.begin(), 0.0);
      });
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_LT(solution.players[0].gap_bound.value_or(1), 1e-7);
  EXPECT_LT(solution.MostMeasurements(), 8 * kSteps);
}

// Each hour has a kink of its own, and most of them meet at the best plan.
TEST(Tariffs, HomesThatEarnLessForExportGetLikePlans) {
  const Action loads = {0.4, 0.4,  0.4,  0.4,  0.4, 0.4, 1,    1.5,
                        0.5, -0.5, -1.5, -2.5, -3,  -3,  -2.5, -1.5,
                        0,   1.5,  2,    2,    1.5, 1,   0.6,  0.4};
  const auto bill = [&](int i, const Profile& x) {
    double sum = 0;
    for (int t = 0; t < 24; ++t) {
      const double draw = loads[t] + x[24 * i + t];
      sum += draw * (draw < 0 ? 0.05 : t < 7 || t > 21 ? 0.12 : 0.32);
    }
    return sum;
  };
  for (int seed = 0; seed < SeedCount(6); ++seed) {
    SCOPED_TRACE(seed);
    const Solution solution = Solve(
        GameFrom(absl::StrCat("players: [{name: 'p{i}', count: 2, action: "
                              "{min: -5, max: 5, size: 24, sum: 0}}]\nlimits: "
                              "[{name: feeder, total_at_most: 4}]\nseed: ",
                              seed)),
        bill, {Constraints(2, StorageRows(24, 10, 5))});
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    // From a linear program.
    EXPECT_NEAR(*solution.players[0].cost, 0.303, 1e-6);
    EXPECT_THAT(solution.players[0].action,
                testing::Pointwise(testing::DoubleNear(5e-3),
                                   solution.players[1].action));
  }
}

// No line to a single hour's bound shows the gain.
TEST(Tariffs, ACarFindsADiscountOnVolume) {
  Vector prices = Vector::Constant(24, 0.12);
  prices.segment(6, 16).setConstant(0.32);
  const auto bill = [&](int, const Profile& plan) {
    const Vector x = ToVector(plan);
    return prices.dot(x) - 0.05 * (x.array() - 6).max(0).sum();
  };
  for (int seed = 0; seed < SeedCount(20); ++seed) {
    SCOPED_TRACE(seed);
    const Solution solution = Solve(
        GameFrom(absl::StrCat("players: [{name: p, action: {min: 0, max: 7, "
                              "size: 24, sum: 35}}]\nseed: ",
                              seed)),
        bill);
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_NEAR(bill(0, solution.actions), 35 * 0.12 - 5 * 0.05, 1e-6);
  }
}

TEST(Tariffs, OneVeryDearHourDoesNotLevelTheOthers) {
  Vector prices = Vector::LinSpaced(24, 0.1, 0.1023);
  prices[23] = 1000;
  const Solution solution =
      Solve(GameFrom("players: [{name: car, action: {min: 0, max: 7, size: 24, "
                     "sum: 21}}]"),
            [&](int, const Profile& x) { return prices.dot(ToVector(x)); });
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_NEAR(ToVector(solution.actions).head(3).sum(), 21, 1e-6);
}

TEST(Tariffs, ARecheckKeepsThePlansToTheBit) {
  for (int seed = 0; seed < SeedCount(20); ++seed) {
    const TariffGame tariff(seed,
                            {.batteries = true, .is_crowd = seed % 2 == 1});
    const Solution first = ExpectConverged(tariff);
    const Solution again =
        Solve(tariff.game, tariff.cost(), {tariff.constraints, 0, &first});
    EXPECT_EQ(again.stage(), Stage::kConverged) << seed;
    EXPECT_EQ(again.actions, first.actions) << seed;
  }
}

TEST(Tariffs, AClearingsIterationsBarelyGrowWithTheCrowd) {
  const auto iterations = [](int pairs) {
    const Solution solution =
        ExpectConverged(TariffGame(1, {.pairs = pairs, .is_crowd = true}));
    return std::ranges::count_if(solution.trace, [](const std::string& line) {
      return absl::StartsWith(line, "round 0, clearing");
    });
  };
  const int64_t of_ten = iterations(5);
  EXPECT_THAT(of_ten, testing::AllOf(testing::Gt(5), testing::Lt(30)));
  EXPECT_LT(iterations(250), 2 * of_ten);
}

TEST(Tariffs, ChargersOfACrowdShareACableEvenly) {
  const auto game = GameFrom(
      "players:\n- {name: a, action: {min: 0, max: 32, start: 1}}\n- {name: b, "
      "action: {min: 0, max: 16, start: 12}}\n"
      "- {name: c, action: {min: 0, max: 4}}\nlimits: [{name: cable, "
      "total_at_most: 20}]\ncoupling: total");
  const Solution solution =
      Solve(game, [](int i, const Profile& x) { return -0.3 * x[i]; });
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_LT(solution.RelativeError({8, 8, 4}), 1e-4)
      << ListText(solution.actions);
}

TEST(Tariffs, ChargersThatFallShortShareEvenlyInAnyOrder) {
  std::vector<std::string> actions = {"max: 11", "max: 11, start: 1",
                                      "max: 22"};
  do {
    std::string text =
        "coupling: total\nlimits: [{name: cable, total_at_most: 14}]\nplayers:";
    for (int i = 0; i < 3; ++i)
      absl::StrAppend(&text, "\n- {name: p", i, ", action: {min: 0, ",
                      actions[i], "}}");
    const Solution solution = Solve(
        GameFrom(text),
        [](int i, const Profile& x) { return 0.3 * std::max(7 - x[i], 0.0); });
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_THAT(solution.actions,
                testing::Each(testing::DoubleNear(14.0 / 3, 1e-3)))
        << text;
  } while (std::ranges::next_permutation(actions).found);
}

TEST(Tariffs, OfAllPricesThatWouldDoTheLeastAreGiven) {
  // Nobody may charge at first, and nobody could export.
  const auto game = GameFrom(
      "players: [{name: 'p{i}', count: 2, action: {min: 0, max: 7, size: 3, "
      "sum: 4}}]\n"
      "limits: [{name: feeder, total_at_most: [0, 20, 20]}, {name: export, "
      "constraint: 'total >= 0'}]");
  const Solution solution = Solve(game, [](int i, const Profile& x) {
    return 0.1 * x[3 * i] + 0.3 * x[3 * i + 1] + 0.4 * x[3 * i + 2];
  });
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_THAT(solution.actions, testing::Pointwise(testing::DoubleNear(1e-9),
                                                   {0, 4, 0, 0, 4, 0}));
  EXPECT_THAT(
      solution.players[0].prices,
      testing::Pointwise(testing::DoubleNear(1e-5), {0.2, 0., 0., 0., 0., 0.}));
}

}  // namespace
}  // namespace nashd
