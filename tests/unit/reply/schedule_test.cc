// Vector games as users bring them, with answers that are known in closed form.

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "agent/numeric/matrix.h"
#include "agent/numeric/random.h"
#include "tests/support/games.h"
#include "tests/support/tariff_game.h"

namespace nashd {
namespace {

using ::testing::HasSubstr;

std::shared_ptr<const Game> Homes(int count, const std::string& action,
                                  const std::string& settings = "") {
  return GameFrom(absl::StrCat("players: [{name: 'p{i}', count: ", count,
                               ", action: {", action, "}}]\n", settings));
}

Solution ExpectSolved(const std::shared_ptr<const Game>& game,
                      const CostFunction& cost, const Profile& expected,
                      const SolveOptions& options = {}) {
  Solution solution = Solve(game, cost, options);
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_LT(solution.RelativeError(expected), 1e-5);
  return solution;
}

// The released method called such games converged far from their answer.
TEST(Schedules, APeakChargeLevelsTheDraw) {
  const Matrix loads{{1.49, 1.96}, {1.46, 0.21}, {0.59, 0.66}};
  const Vector prices{{0.33, 0.27, 0.34}};
  const Solution solution = ExpectSolved(
      Homes(2, "min: 0, max: 11, size: 3, sum: 9"),
      OfTotal(3,
              [&](int i, const Vector& x, const Vector& total) {
                return x.dot(prices + 0.004 * total) +
                       0.5 * (x + loads.col(i)).maxCoeff();
              }),
      {2.69, 2.72, 3.59, 11.83 / 3 - 1.96, 11.83 / 3 - 0.21, 11.83 / 3 - 0.66});
  EXPECT_THAT(solution.reason(), HasSubstr("no player can gain more than"));
  EXPECT_LT(solution.players[0].gap_bound.value(), 1e-6);
}

TEST(Schedules, ARecheckTakesUnderHalfOfAColdStart) {
  const auto game = Homes(4, "min: 0, max: 7, size: 24, sum: 30");
  const auto with_prices = [](double change) {
    return OfTotal(24, [change](int i, const Vector& x, const Vector& total) {
      const Eigen::ArrayXd hours = Eigen::ArrayXd::LinSpaced(24, 0, 23);
      const Vector prices =
          (0.2 + 0.1 * (hours / 4).sin()) * (1 + change * (7 * hours).sin());
      const Vector draws = x.array() + 1 + 0.5 * (hours / 3 + i).sin();
      return x.dot(prices + 0.005 * total) +
             0.03 * (draws.tail(23) - draws.head(23)).lpNorm<1>();
    });
  };
  const Solution yesterday = Solve(game, with_prices(0));
  const Solution cold = Solve(game, with_prices(0.03));
  EXPECT_GT(yesterday.RelativeError(cold.actions), 1e-3);
  const Solution again = ExpectSolved(game, with_prices(0.03), cold.actions,
                                      {.earlier = &yesterday});
  EXPECT_LT(again.MostMeasurements(), cold.MostMeasurements() / 2);
}

TEST(Schedules, APenaltyAndAConstraintGiveTheSameCapacity) {
  const auto firms = [](double penalty) {
    return OfTotal(3, [penalty](int, const Vector& x, const Vector& total) {
      return 40 * x[2] - (45 - 0.004 * total[0]) * x[0] -
             (70 - 0.004 * total[1]) * x[1] +
             penalty * (x.head(2).array() - x[2]).max(0).sum();
    });
  };
  const auto game = Homes(4, "min: 0, max: 20000, size: 3");
  const Profile capacity(12, 75 / (2 * 0.004 * 5));
  for (const double penalty : {1e2, 1e3, 1e6})
    ExpectSolved(game, firms(penalty), capacity);
  ExpectSolved(game, firms(0), capacity,
               {Constraints(4, {{{1, 0, -1}, 0}, {{0, 1, -1}, 0}})});
}

TEST(Schedules, GenerousBoundsChangeNothing) {
  for (const std::string range :
       {"min: 0, max: 1e3", "min: 0, max: 1e9", "min: -1e9, max: 1e9"}) {
    SCOPED_TRACE(range);
    ExpectSolved(
        Homes(2, range + ", size: 3"),
        OfTotal(3,
                [](int, const Vector& x, const Vector& total) {
                  return x.dot(total - Vector{{3, 12, 12}}) + 6 * x.maxCoeff();
                }),
        {1, 3, 3, 1, 3, 3});
  }
}

TEST(Schedules, LinearCostsGetThePriceOfTheLastInLine) {
  const Solution solution = ExpectSolved(
      Homes(3, "min: 0, max: 4, size: 2",
            "limits: [{name: cable, total_at_most: [5, 9]}]"),
      OfTotal(2, [](int i, const Vector& x,
                    const Vector&) { return -(1.0 + i) * x.sum(); }),
      {0, 1, 1, 4, 4, 4});
  EXPECT_THAT(solution.players[0].prices,
              testing::Pointwise(testing::DoubleNear(1e-5), {2, 1}));
}

TEST(Schedules, MixedStrategiesAreFound) {
  const Matrix wins{{0, -1, 2}, {1, 0, -1}, {-2, 1, 0}};
  ExpectSolved(Homes(2, "min: 0, max: 1, size: 3, sum: 1"),
               OfTotal(3,
                       [&](int, const Vector& x, const Vector& total) {
                         return -x.dot(wins * (total - x));
                       }),
               {0.25, 0.5, 0.25, 0.25, 0.5, 0.25});
}

TEST(Schedules, AKinkThatMovesWithTheOthersIsFollowed) {
  ExpectSolved(
      Homes(2, "min: 0, max: 10, size: 2"),
      OfTotal(2,
              [](int i, const Vector& x, const Vector& total) {
                return 0.1 * (x.array() - 4).square().sum() +
                       5 * (x.array() - 1 - i - 0.5 * (total - x).array())
                               .abs()
                               .sum();
              }),
      {8. / 3, 8. / 3, 10. / 3, 10. / 3});
}

TEST(Schedules, ASharedPeakChargeSettlesOnItsKink) {
  const Solution solution =
      Solve(Homes(5, "min: 0, max: 10, size: 3, sum: 6"),
            OfTotal(3, [](int i, const Vector& x, const Vector& total) {
              return x.dot(Vector{{0.1, 0.2, 0.3 + 0.01 * i}} + 0.01 * x) +
                     total.maxCoeff();
            }));
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_LT(
      MaxNorm(
          Matrix::Map(solution.actions.data(), 3, 5).rowwise().sum().array() -
          10),
      1e-4);
}

TEST(Schedules, AContestInTwoMarketsIsSolved) {
  ExpectSolved(
      Homes(4, "min: 0.01, max: 100, size: 2"),
      OfTotal(2,
              [](int, const Vector& x, const Vector& total) {
                return x.sum() - x.cwiseQuotient(total).dot(Vector{{100, 40}});
              }),
      {18.75, 7.5, 18.75, 7.5, 18.75, 7.5, 18.75, 7.5});
}

TEST(Schedules, AnIndifferentOrImmobilePlayerHoldsNobodyUp) {
  const auto cost = OfTotal(2, [](int i, const Vector& x, const Vector& total) {
    return i == 0 ? 7 : (1.5 * x - 0.5 * total).squaredNorm();
  });
  // The first takes the flattest plan that it may.
  for (const double least : {0, 10}) {
    const Solution solution = Solve(Homes(3, "min: 0, max: 10, size: 2"), cost,
                                    {{{{{-1, -1}, -least}}, {{{1, 1}, 0}}}});
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_THAT(solution.actions,
                testing::Pointwise(
                    testing::DoubleNear(1e-5),
                    {least / 2, least / 2, 0., 0., least / 4, least / 4}));
  }
}

TEST(Schedules, ACostThatIsNotConvexHasNoBoundAndTheReasonSaysSo) {
  const Solution solution =
      ExpectSolved(Homes(1, "min: -3, max: 3, size: 2, start: 1"),
                   OfTotal(2,
                           [](int, const Vector& x, const Vector&) {
                             return ((x.array().square() - 1).square() +
                                     0.01 * (x.array() + 1).square())
                                 .sum();
                           }),
                   {-1, -1});
  EXPECT_FALSE(solution.players[0].gap_bound);
  EXPECT_THAT(solution.reason(),
              HasSubstr("For 'p1' the evidence is a search"));
}

TEST(Schedules, AGameWithoutAnEquilibriumStops) {
  const Solution solution =
      Solve(Homes(2, "min: 0, max: 1, size: 2"),
            OfTotal(2, [](int i, const Vector& x, const Vector& total) {
              return (i == 0 ? 1 : -1) * (2 * x - total).squaredNorm();
            }));
  EXPECT_EQ(solution.stage(), Stage::kStopped);
  EXPECT_GT(solution.LargestGap(), 0.1);
}

TEST(Schedules, EveryBudgetIsKeptAndNoneBuysAWrongVerdict) {
  for (int budget = 1; budget < 600; budget += 1 + budget / 10) {
    const Solution solution =
        Solve(Homes(2, "min: 0, max: 9, size: 3",
                    absl::StrCat("stop: {max_measurements: ", budget, "}")),
              OfTotal(3, [](int, const Vector& x, const Vector& total) {
                return x.dot(total - Vector{{3, 12, 12}}) + 6 * x.maxCoeff();
              }));
    EXPECT_LE(solution.MostMeasurements(), budget);
    if (solution.stage() == Stage::kConverged || budget > 500) {
      EXPECT_EQ(solution.stage(), Stage::kConverged);
      EXPECT_LT(solution.RelativeError({1, 3, 3, 1, 3, 3}), 1e-5) << budget;
    } else {
      EXPECT_THAT(solution.reason(), HasSubstr("max_measurements"));
    }
  }
}

TEST(Schedules, NoiseGivesAStatedAccuracyOrALooseToleranceABound) {
  for (int seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const CostFunction cost =
        OfTotal(3, [&](int, const Vector& x, const Vector& total) {
          return x.dot(total - Vector{{3, 12, 12}}) +
                 (seed % 2) * 6 * x.maxCoeff() + 1e-5 * random.Normal();
        });
    const double top = seed % 2 == 1 ? 3 : 4;
    const Profile expected = {1, top, top, 1, top, top};
    const Solution exacting = Solve(
        Homes(2, "min: 0, max: 9, size: 3", "stop: {tolerance: 1e-9}"), cost);
    EXPECT_EQ(exacting.stage(), Stage::kStopped);
    EXPECT_THAT(exacting.reason(), HasSubstr("relative accuracy"));
    EXPECT_FALSE(exacting.players[0].gap_bound);
    EXPECT_LT(exacting.RelativeError(expected),
              std::min(exacting.players[0].accuracy.value(), 1e-3));
    const Solution content = Solve(
        Homes(2, "min: 0, max: 9, size: 3", "stop: {tolerance: 0.01}"), cost);
    EXPECT_EQ(content.stage(), Stage::kConverged) << content.reason();
    EXPECT_LT(content.RelativeError(expected), 0.01);
  }
}

TEST(OwnConstraints, BothMethodsKeepThemForVectorsAndScalars) {
  for (const std::string method : {"best-reply", "consensus"}) {
    SCOPED_TRACE(method);
    // A battery that would like to take 5 in two hours, but holds only 2.
    const Constraints battery(
        2, {{{1, 0, 0}, 2}, {{1, 1, 0}, 2}, {{0, 1, -1}, 3}});
    ExpectSolved(
        Homes(2, "min: -5, max: 5, size: 3, sum: 0", "method: " + method),
        OfTotal(3,
                [](int, const Vector& x, const Vector& total) {
                  return x.dot(total - Vector{{6, 3, -12}});
                }),
        {1.5, 0.5, -2, 1.5, 0.5, -2}, {battery});
    ExpectSolved(
        Homes(2, "min: 0, max: 9", "method: " + method),
        OfTotal(1, [](int, const Vector& x,
                      const Vector& total) { return x[0] * (total[0] - 9); }),
        {1, 4}, {Constraints(1, {{{2}, 2}})});
  }
}

TEST(OwnConstraints, ThatCannotMeetALimitStopTheRunBeforeAnyMeasurement) {
  const Solution solution =
      Solve(Homes(2, "min: 0, max: 9, size: 2",
                  "limits: [{name: cable, total_at_most: 5}, {name: roomy, "
                  "total_at_most: 50}]"),
            [](int, const Profile&) { return 0; },
            {Constraints(2, {{{-1, -1}, -6}})});
  EXPECT_EQ(solution.stage(), Stage::kStopped);
  EXPECT_THAT(solution.reason(),
              testing::AllOf(HasSubstr("exceed 'cable' by 1."),
                             testing::Not(HasSubstr("roomy"))));
  EXPECT_EQ(solution.MostMeasurements(), 0);
}

}  // namespace
}  // namespace nashd
