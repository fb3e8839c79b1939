// Games whose kinks and constraints tie components together.

#include <gmock/gmock.h>

#include "tests/support/random_game.h"
#include "tests/support/tied_game.h"

namespace nashd {
namespace {

void ExpectFeasible(const TiedGame& tied, const Solution& solution) {
  for (int i = 0; i < tied.game->size(); ++i) {
    EXPECT_TRUE(SeatOf(tied.game, i, tied.constraints)
                    .set.Contains(solution.players[i].action));
  }
  for (const Limit& limit : tied.game->limits)
    EXPECT_TRUE(limit.IsMet(solution.actions, 1e-11))
        << limit.Slack(solution.actions);
}

void ExpectTrueBounds(const TiedGame& tied, const Solution& solution) {
  for (int i = 0; i < tied.game->size(); ++i) {
    const Progress& player = solution.players[i];
    ASSERT_TRUE(player.gap_bound.has_value());
    // The true gap is itself a difference of two rounded costs.
    EXPECT_LE(tied.TrueGap(i, solution.actions),
              *player.gap_bound + 1e-14 * std::abs(*player.cost));
    EXPECT_LE(*player.gap, *player.gap_bound);
  }
}

void ExpectAllSolved(const TiedGame::Features& features, int games,
                     double error) {
  for (int seed = 0; seed < SeedCount(games); ++seed) {
    SCOPED_TRACE(seed);
    const TiedGame tied(seed, features);
    const Solution solution = Solve(tied.game, tied.cost(), {tied.constraints});
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_LT(tied.Error(solution.actions), error);
    ExpectFeasible(tied, solution);
    if (!features.bent_price) ExpectTrueBounds(tied, solution);
  }
}

TEST(TiedGames, Kinks) { ExpectAllSolved({}, 300, 1e-5); }
TEST(TiedGames, Constraints) {
  ExpectAllSolved({.constraints = true}, 300, 1e-5);
}
TEST(TiedGames, ConstraintsAndLimits) {
  ExpectAllSolved({.constraints = true, .limits = true}, 300, 1e-5);
}
TEST(TiedGames, LongVectors) {
  ExpectAllSolved({.constraints = true, .limits = true, .most_components = 24},
                  40, 1e-5);
}
// Without a constant Hessian, a cut beside a kink places the minimum less well.
TEST(TiedGames, ThatOthersDoMoreThanTilt) {
  ExpectAllSolved({.constraints = true, .bent_price = true}, 200, 1e-4);
}

TEST(TiedGames, ThatOnceFailed) {
  const std::vector<std::pair<int, TiedGame::Features>> games = {
      // A slight kink, within the errors of a far cut.
      {1589, {}},
      // One in a thin wedge beside a steep kink.
      {900, {.constraints = true}},
      // A piece that random cuts kept missing.
      {1561, {.constraints = true, .bent_price = true}},
      // Rows so nearly parallel that their multipliers are huge.
      {2306, {.constraints = true, .bent_price = true}}};
  for (const auto& [seed, features] : games) {
    const TiedGame tied(seed, features);
    const Solution solution = Solve(tied.game, tied.cost(), {tied.constraints});
    EXPECT_EQ(solution.stage(), Stage::kConverged) << seed;
    EXPECT_LT(tied.Error(solution.actions), 1e-5) << seed;
  }
}

TEST(TiedGames, StoppedEarlyAreFeasibleAndTheirGapsStillBounded) {
  int far_off = 0;
  for (int seed = 0; seed < SeedCount(200); ++seed) {
    SCOPED_TRACE(seed);
    const TiedGame tied(
        seed,
        {.constraints = true,
         .limits = seed % 2 == 1,
         .settings = "stop: {max_rounds: " + std::to_string(seed % 3) + "}"});
    const Solution solution = Solve(tied.game, tied.cost(), {tied.constraints});
    ExpectFeasible(tied, solution);
    ExpectTrueBounds(tied, solution);
    if (tied.Error(solution.actions) < 1e-3) continue;
    ++far_off;
    EXPECT_EQ(solution.stage(), Stage::kStopped);
  }
  EXPECT_GT(far_off, SeedCount(200) / 3);
}

TEST(TiedGames, AreNeverCalledConvergedWronglyByConsensus) {
  for (int seed = 0; seed < SeedCount(60); ++seed) {
    SCOPED_TRACE(seed);
    const TiedGame tied(
        seed, {.constraints = true,
               .settings = "method: consensus\nstop: {max_rounds: 100}"});
    const Solution solution = Solve(tied.game, tied.cost(), {tied.constraints});
    ExpectFeasible(tied, solution);
    ExpectTrueBounds(tied, solution);
    EXPECT_TRUE(solution.stage() == Stage::kStopped ||
                tied.Error(solution.actions) < 1e-4);
  }
}

}  // namespace
}  // namespace nashd
