// What a player has learnt outlives an edit of its bounds.

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "agent/numeric/matrix.h"
#include "tests/support/games.h"
#include "tests/support/random_game.h"
#include "tests/support/tied_game.h"

namespace nashd {
namespace {

// The car is plugged in for the first `hours` of 24.
std::shared_ptr<const Game> Cars(double power, int hours, double need) {
  std::vector<double> most(24, 0);
  std::fill_n(most.begin(), hours, power);
  return GameFrom(
      absl::StrCat("players: [{name: 'p{i}', count: 3, action: {min: 0, max: ",
                   ListText(most), ", sum: ", need, "}}]"));
}

double BillWithPeak(int player, const Profile& profile) {
  const auto plans = Matrix::Map(profile.data(), 24, 3);
  const Vector prices =
      0.2 + 0.1 * (Eigen::ArrayXd::LinSpaced(24, 0, 23) / 4).sin();
  return plans.col(player).dot(prices + 0.004 * plans.rowwise().sum()) +
         0.3 * (1 + player) * plans.col(player).maxCoeff();
}

TEST(Edits, TakeFarFewerMeasurementsThanAColdStart) {
  const Solution before = Solve(Cars(7, 22, 30), BillWithPeak);
  for (const auto& edited :
       {Cars(6.5, 22, 30), Cars(11, 22, 30), Cars(7, 22, 27), Cars(7, 22, 35),
        Cars(7, 20, 30), Cars(7, 23, 30)}) {
    const Solution cold = Solve(edited, BillWithPeak),
                   warm = Solve(edited, BillWithPeak, {.earlier = &before});
    EXPECT_EQ(warm.stage(), Stage::kConverged) << warm.reason();
    EXPECT_LT(warm.RelativeError(cold.actions), 1e-5);
    EXPECT_LT(warm.MostMeasurements(), 0.65 * cold.MostMeasurements());
  }
}

// The model is that of a wider set and a cost that is a little different, with
// cuts that may no longer be measured.
TEST(Edits, ThatAddConstraintsGiveTheRightAnswerAndTrueBounds) {
  for (int seed = 0; seed < SeedCount(150); ++seed) {
    SCOPED_TRACE(seed);
    const TiedGame tied(seed, {.constraints = true, .limits = seed % 2 == 1});
    const Solution loose = Solve(tied.game, [&](int i, const Profile& profile) {
      Profile shifted = profile;
      for (double& value : shifted) value *= 1.01;
      return tied.cost()(i, shifted);
    });
    const Solution solution =
        Solve(tied.game, tied.cost(), {tied.constraints, 0, &loose});
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    EXPECT_LT(tied.Error(solution.actions), 1e-5);
    for (int i = 0; i < tied.game->size(); ++i) {
      const Progress& player = solution.players[i];
      EXPECT_LE(tied.TrueGap(i, solution.actions),
                player.gap_bound.value_or(0) + 1e-14 * std::abs(*player.cost));
    }
  }
}

}  // namespace
}  // namespace nashd
