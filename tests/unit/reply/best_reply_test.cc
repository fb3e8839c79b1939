#include <gmock/gmock.h>

#include <numeric>

#include "absl/strings/str_format.h"
#include "agent/numeric/random.h"
#include "tests/support/random_game.h"

namespace nashd {
namespace {

using ::testing::HasSubstr;

double Total(const Profile& x) {
  return std::accumulate(x.begin(), x.end(), 0.0);
}
double Square(double x) { return x * x; }

std::shared_ptr<const Game> Players(int count, const std::string& action,
                                    const std::string& settings = "") {
  return GameFrom(
      absl::StrFormat("players: [{name: 'p{i}', count: %d, action: {%s}}]\n%s",
                      count, action, settings));
}

void ExpectFound(const std::shared_ptr<const Game>& game,
                 const CostFunction& cost, const Profile& expected,
                 int most_measurements, double error = 1e-6) {
  const Solution solution = Solve(game, cost);
  EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
  EXPECT_LT(solution.RelativeError(expected), error);
  EXPECT_LE(solution.MostMeasurements(), most_measurements);
}

void ExpectAllFound(const RandomGame::Features& features, int games) {
  for (int seed = 0; seed < SeedCount(games); ++seed) {
    const RandomGame random(seed, features);
    const Solution solution = Solve(random.game, random.cost);
    EXPECT_EQ(solution.stage(), Stage::kConverged)
        << "seed " << seed << ": " << solution.reason();
    EXPECT_LT(random.Error(solution.actions), 1e-5) << "seed " << seed;
  }
}

TEST(RandomGames, ScalarsStoppedEarlyHaveTrueBounds) {
  const auto game =
      Players(1, "min: -10, max: 10, start: 3", "stop: {max_rounds: 0}");
  for (int seed = 0; seed < SeedCount(300); ++seed) {
    Random random(seed);
    const double best = 3 + random.Normal() * std::pow(1e-3, seed % 4),
                 kink = random.Uniform();
    const double power = 1 + 2 * random.Uniform();
    const CostFunction cost = [&](int, const Profile& x) {
      return 1 + std::pow(std::abs(x[0] - best), power) +
             kink * std::max(x[0] - best, 0.0);
    };
    const Progress player = Solve(game, cost).players[0];
    EXPECT_GE(player.gap_bound.value(), cost(0, player.action) - 1) << seed;
    EXPECT_LT(player.gap_bound.value(), cost(0, player.action) - 1 + 1e-4)
        << seed;
  }
}

TEST(RandomGames, Quadratic) { ExpectAllFound({}, 300); }
TEST(RandomGames, Smooth) { ExpectAllFound({.bends = true}, 300); }
TEST(RandomGames, Kinked) { ExpectAllFound({.kinks = true}, 300); }
TEST(RandomGames, KinkedAndBent) {
  ExpectAllFound({.kinks = true, .bends = true}, 300);
}
TEST(RandomGames, Larger) {
  ExpectAllFound({.kinks = true, .most_players = 30}, 40);
}

TEST(BestReply, SolvesThePapersGameInAnyUnit) {
  ExpectFound(HvacGame(5, ""), HvacCost, HvacEquilibrium(5), 50);
  ExpectFound(
      HvacGame(5, ""),
      [](int i, const Profile& x) {
        return std::pow(1e4, i - 2) * HvacCost(i, x);
      },
      HvacEquilibrium(5), 50);
  ExpectFound(
      HvacGame(5, ""),
      [](int i, const Profile& x) { return 1e9 + HvacCost(i, x); },
      HvacEquilibrium(5), 200, 1e-5);
}

TEST(BestReply, CopesWithAnyRange) {
  ExpectFound(Players(5, "min: 0, max: 1e9"), HvacCost, HvacEquilibrium(5),
              150);
  ExpectFound(
      Players(2, "min: 0, max: 1e-3"),
      [](int i, const Profile& x) {
        return Square(x[i] - 1e-4 - 0.5 * x[1 - i]);
      },
      {2e-4, 2e-4}, 85);
}

TEST(BestReply, SolvesAContestThatIsUndefinedAtZero) {
  const auto cost = [](int i, const Profile& x) {
    return x[i] - 100 * x[i] / Total(x);
  };
  ExpectFound(Players(4, "min: 1e-6, max: 100"), cost, Profile(4, 18.75), 200);
  ExpectFound(Players(20, "min: 1e-6, max: 100"), cost, Profile(20, 4.75), 200);
}

TEST(BestReply, StaysInsideWhereTheCostEnds) {
  ExpectFound(
      Players(2, "min: 0, max: 1"),
      [](int i, const Profile& x) {
        return i == 0 ? std::sqrt(x[0]) + x[0] * x[1]
                      : -std::sqrt(1 - x[1]) - x[1];
      },
      {0, 0.75}, 200);
}

TEST(BestReply, SolvesRotationAndMixedStrategies) {
  const auto twisted = [](double own) {
    return [own](int i, const Profile& x) {
      return own * Square(x[i] - (i == 0 ? 0.3 : 0.6)) +
             (i == 0 ? 1 : -1) * (x[0] - 0.3) * (x[1] - 0.6);
    };
  };
  for (const double own : {0.1, 0.005, 0.0}) {
    ExpectFound(Players(2, "min: 0, max: 1"), twisted(own), {0.3, 0.6}, 200);
  }
}

TEST(BestReply, SolvesLinearAndFlatCosts) {
  ExpectFound(
      Players(2, "min: 1, max: 9"),
      [](int i, const Profile& x) { return (i == 0 ? 1 : -1) * x[0] * x[1]; },
      {1, 9}, 85);
  ExpectFound(
      Players(2, "min: 0, max: 10"),
      [](int i, const Profile& x) {
        return (0.1 * x[1 - i] - 1) * x[i] + 3 * std::max(0.0, x[i] - 2 - i);
      },
      {2, 3}, 200);
  ExpectFound(
      Players(2, "min: 0, max: 10"),
      [](int i, const Profile& x) {
        return i == 0 ? 7 : Square(x[1] - x[0] / 2);
      },
      {5, 2.5}, 200);
  const Solution band = Solve(
      Players(2, "min: 0, max: 10, start: 9"), [](int i, const Profile& x) {
        return Square(std::max(0.0, std::abs(x[i] - 3) - 1)) + x[1 - i];
      });
  EXPECT_EQ(band.stage(), Stage::kConverged);
  EXPECT_THAT(band.actions, testing::Each(testing::DoubleNear(3, 1 + 1e-6)));
}

TEST(BestReply, FollowsAKinkThatMovesWithOthers) {
  ExpectFound(
      Players(2, "min: 0, max: 10"),
      [](int i, const Profile& x) {
        return 0.1 * Square(x[i] - 4) +
               5 * std::abs(x[i] - 1 - i - 0.5 * x[1 - i]);
      },
      {8. / 3, 10. / 3}, 600);
}

TEST(BestReply, MovesOnFromAStationaryPointThatIsNoEquilibrium) {
  ExpectFound(
      Players(1, "min: -3, max: 2, start: 0"),
      [](int, const Profile& x) { return -Square(x[0]); }, {-3}, 200);
  ExpectFound(
      Players(1, "min: -3, max: 3, start: 1"),
      [](int, const Profile& x) {
        return Square(x[0] * x[0] - 1) + 0.01 * Square(x[0] + 1);
      },
      {-1}, 300);
}

TEST(BestReply, StopsByItselfWhereThereIsNoEquilibrium) {
  const Solution solution =
      Solve(Players(2, "min: 0, max: 1"), [](int i, const Profile& x) {
        return (i == 0 ? 1 : -1) * Square(x[0] - x[1]);
      });
  EXPECT_EQ(solution.stage(), Stage::kStopped);
  EXPECT_GT(solution.LargestGap(), 0.1);
  EXPECT_THAT(solution.reason(), HasSubstr("may have no equilibrium"));
  EXPECT_LT(solution.players[0].round, 200);
}

TEST(Noise, TheStatedAccuracyIsMetAndTheBudgetKept) {
  for (int seed = 0; seed < 30; ++seed) {
    Random random(seed);
    const Solution solution =
        Solve(HvacGame(5, ""), [&](int i, const Profile& x) {
          return HvacCost(i, x) + 0.1 * random.Normal();
        });
    EXPECT_EQ(solution.stage(), Stage::kStopped);
    EXPECT_THAT(solution.reason(), HasSubstr("relative accuracy"));
    EXPECT_LE(solution.MostMeasurements(), 3000);
    EXPECT_LT(solution.RelativeError(HvacEquilibrium(5)),
              solution.players[0].accuracy.value())
        << seed;
    EXPECT_LT(solution.players[0].accuracy.value(), 1e-3) << seed;
    EXPECT_NEAR(solution.players[0].gap_uncertainty.value(), 0.1, 0.08);
  }
}

TEST(Noise, ALooserToleranceIsReachedEarly) {
  Random random(1);
  ExpectFound(
      HvacGame(5, "stop: {tolerance: 1e-2}"),
      [&](int i, const Profile& x) {
        return HvacCost(i, x) + 0.1 * random.Normal();
      },
      HvacEquilibrium(5), 400, 1e-2);
}

TEST(Noise, CurvedAndKinkedCostsAreStillSolved) {
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    const Solution contest =
        Solve(Players(4, "min: 1, max: 100"), [&](int i, const Profile& x) {
          return x[i] - 100 * x[i] / Total(x) + 0.01 * random.Normal();
        });
    EXPECT_LT(contest.RelativeError(Profile(4, 18.75)), 3e-3) << seed;
    const Solution kinked =
        Solve(HvacGame(5, ""), [&](int i, const Profile& x) {
          return HvacCost(i, x) + 3 * std::abs(x[i] - HvacEquilibrium(5)[i]) +
                 0.1 * random.Normal();
        });
    EXPECT_LT(kinked.RelativeError(HvacEquilibrium(5)), 1e-3) << seed;
  }
}

TEST(Noise, RoundingAndRippleCountAsNoise) {
  const std::vector<double (*)(double)> distortions = {
      [](double cost) { return std::stod(absl::StrFormat("%.6g", cost)); },
      [](double cost) { return std::round(cost * 100) / 100; },
      [](double cost) { return static_cast<double>(static_cast<float>(cost)); },
      [](double cost) {
        return cost + 1e-3 * Random(std::bit_cast<uint64_t>(cost)).Normal();
      }};
  for (const auto distort : distortions) {
    const Solution solution =
        Solve(HvacGame(5, ""),
              [&](int i, const Profile& x) { return distort(HvacCost(i, x)); });
    EXPECT_LT(solution.RelativeError(HvacEquilibrium(5)), 1e-5)
        << solution.reason();
    EXPECT_LE(solution.MostMeasurements(), 3000);
    EXPECT_TRUE(solution.players[0].gap_uncertainty.has_value());
  }
}

}  // namespace
}  // namespace nashd
