// Tariffs that leave little or nothing to gain, so that the slopes at the
// answer are mostly rounding.

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "agent/numeric/matrix.h"
#include "agent/numeric/random.h"
#include "tests/support/random_game.h"
#include "tests/support/tariff_game.h"

namespace nashd {
namespace {

TEST(Tariffs, ABanOnExportKeepsBatteriesIdle) {
  for (const char* coupling : {"any", "total"}) {
    for (const double step : {0.0, 0.01}) {
      const Solution solution =
          Solve(GameFrom(absl::StrCat(
                    "players: [{name: 'p{i}', count: 2, action: {min: -5, max: "
                    "5, size: 24, sum: 0}}]\nlimits: [{name: ban, constraint: "
                    "'total >= 0'}]\ncoupling: ",
                    coupling)),
                [&](int i, const Profile& x) {
                  double sum = 0;
                  for (int t = 0; t < 24; ++t)
                    sum += (0.1 + step * t) * x[24 * i + t];
                  return sum;
                },
                {Constraints(2, StorageRows(24, 10, 0))});
      EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
      EXPECT_LT(MaxNorm(ToVector(solution.actions)), 1e-6);
    }
  }
}

TEST(Tariffs, AnEmptyBatteryOnAFlatTariffRestsInAnyUnit) {
  for (const double unit : {1, 1000}) {
    for (const double price : {0.25, 250.0}) {
      SCOPED_TRACE(absl::StrCat(unit, " at ", price));
      Constraints rows = {StorageRows(24, 13.5 * unit, 0)};
      rows[0].push_back({Action(24, -1), 0});
      const Solution solution = Solve(
          GameFrom(absl::StrCat("players: [{name: p, action: {min: ", -5 * unit,
                                ", max: ", 5 * unit, ", size: 24}}]")),
          [&](int, const Profile& x) { return (price * ToVector(x)).sum(); },
          {rows});
      EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
      EXPECT_TRUE(solution.players[0].gap_bound.has_value());
      EXPECT_LT(MaxNorm(ToVector(solution.actions)), 1e-4);
      EXPECT_LE(solution.MostMeasurements(), 400);
    }
  }
}

// Every plan costs the same, so all that a slope shows is rounding.
TEST(Tariffs, ACarOnAFlatTariffGetsABound) {
  for (int seed = 0; seed < SeedCount(1000); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Vector load =
        Vector::NullaryExpr(96, [&] { return 4 * random.Uniform(); });
    const int steps = 60 + seed % 36;
    Vector most = load;
    most.tail(steps).array() += 7.4;
    const double need = (1 + 5 * random.Uniform()) * steps;
    const Solution solution =
        Solve(GameFrom(absl::StrCat(
                  "players: [{name: p, action: {min: ", ListText(ToList(load)),
                  ", max: ", ListText(ToList(most)),
                  ", sum: ", load.sum() + need, "}}]")),
              [](int, const Profile& x) {
                double bill = 0;
                for (const double power : x) bill += 0.055 * power;
                return bill;
              });
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_LT(solution.players[0].gap_bound.value_or(1), 1e-8);
  }
}

Solution SolveEmptyBattery(const std::function<double(const Vector&)>& bill) {
  return Solve(GameFrom("players: [{name: p, action: {min: -2.5, max: 2.5, "
                        "size: 24, sum: 0}}]"),
               [&](int, const Profile& x) { return bill(ToVector(x)); },
               {Constraints(1, StorageRows(24, 10, 0))});
}

// Its bill is a small difference of large terms.
TEST(Tariffs, ABatteryTradesOnPricesThatAllButTie) {
  for (const double rise : {1e-3, 1e-4, 1e-5}) {
    SCOPED_TRACE(rise);
    Vector prices = Vector::Constant(24, 0.1234);
    prices.tail(12).array() += rise;
    const Solution solution =
        SolveEmptyBattery([&](const Vector& x) { return prices.dot(x); });
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_TRUE(solution.players[0].gap_bound.has_value());
    Action flattest(12, 10.0 / 12);
    flattest.resize(24, -10.0 / 12);
    EXPECT_THAT(solution.actions,
                testing::Pointwise(testing::DoubleNear(1e-3), flattest));
    EXPECT_LE(solution.MostMeasurements(), 400);
  }
}

TEST(Tariffs, ABatteryThatWearsRestsOnAFlatTariff) {
  for (const double wear : {1e-2, 1e-4}) {
    for (const double load : {0.0, 0.7}) {
      SCOPED_TRACE(absl::StrCat(wear, " beside ", load));
      const Solution solution = SolveEmptyBattery([&](const Vector& x) {
        return 0.3 * (x.array() + load).sum() + wear * x.squaredNorm();
      });
      EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
      EXPECT_LT(MaxNorm(ToVector(solution.actions)), 1e-6);
    }
  }
}

Solution SolveThreeBatteries(const std::string& action, double stored,
                             const std::function<double(const Vector&)>& bill) {
  const auto game = GameFrom(absl::StrCat(
      "limits: [{name: feeder, constraint: 'total <= 11'}]\n"
      "players: [{name: 'p{i}', count: 3, action: {min: -5, max: 5, size: 24",
      action, "}}]"));
  return Solve(game,
               [&](int i, const Profile& x) {
                 return bill(ToVector(game->players[i].In(x)));
               },
               {Constraints(3, StorageRows(24, 10, stored))});
}

// Its bill is 0 all around the answer.
TEST(Tariffs, BatteriesRestOnAFlatTariffWithASurcharge) {
  for (const double stored : {0, 5, 10}) {
    SCOPED_TRACE(stored);
    const Solution solution =
        SolveThreeBatteries(", sum: 0", stored, [](const Vector& x) {
          return (0.28 * x).sum() + 0.1 * (x.array() - 3).max(0).sum();
        });
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_LT(MaxNorm(ToVector(solution.actions)), 5e-3);
  }
}

// Most of the kinks lie beside the answer, and are never met.
TEST(Tariffs, BatteriesThatOnlyExportGetABound) {
  Vector prices = Vector::Constant(24, 0.12);
  prices.segment(6, 16).setConstant(0.32);
  for (const double stored : {2, 5, 10}) {
    SCOPED_TRACE(stored);
    const auto bill = [&](const Vector& x) {
      return prices.dot(x.cwiseMax(0)) + 0.07 * x.cwiseMin(0).sum();
    };
    // The last step is not bound by what is stored.
    const Solution solution = SolveThreeBatteries("", stored, bill);
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_TRUE(solution.players[0].gap_bound.has_value());
    EXPECT_NEAR(bill(ToVector(solution.actions).head(24)), -0.07 * (stored + 5),
                1e-6);
  }
}

}  // namespace
}  // namespace nashd
