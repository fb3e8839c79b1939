#include <gmock/gmock.h>

#include <iostream>

#include "tests/support/awkward_game.h"
#include "tests/support/random_game.h"

namespace nashd {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

class Verdicts : public testing::TestWithParam<std::string> {};

void ExpectTrueFigures(const AwkwardGame& awkward, const Solution& solution) {
  for (int i = 0; i < awkward.game->size(); ++i) {
    const Progress& player = solution.players[i];
    if (!player.gap_bound) continue;
    const double rounding =
        1e-9 * (awkward.stakes[i] + std::abs(player.cost.value()));
    EXPECT_GE(*player.gap_bound + rounding, awkward.TrueGap(solution, i)) << i;
  }
}

void ExpectRightVerdicts(const std::string& kind, bool is_crowd) {
  const int games = SeedCount(100);
  int converged = 0;
  std::vector<int64_t> measurements;
  for (int seed = 0; seed < games; ++seed) {
    const AwkwardGame awkward(kind, seed, is_crowd);
    const Solution solution = Solve(awkward.game, awkward.cost);
    SCOPED_TRACE(testing::Message()
                 << "seed " << seed << ": " << solution.reason());
    measurements.push_back(solution.MostMeasurements());
    EXPECT_NE(solution.stage(), Stage::kFailed);
    if (solution.stage() == Stage::kConverged) {
      ++converged;
      EXPECT_FALSE(awkward.IsWrong(solution)) << ListText(solution.actions);
      ExpectTrueFigures(awkward, solution);
    } else if (solution.reason().find("found a gain") != std::string::npos ||
               solution.reason().find("no gain stands") != std::string::npos) {
      EXPECT_FALSE(awkward.IsWrong(solution)) << ListText(solution.actions);
    }
    if (kind == "Kinks" || kind.ends_with("Penalty")) {
      EXPECT_THAT(solution.reason(), Not(HasSubstr("no equilibrium")));
    }
  }
  std::ranges::sort(measurements);
  // For scripts/benchmark.
  std::cout << "verdicts " << kind << " " << games << " " << converged << " "
            << measurements[games / 2] << "\n";
}

class CrowdVerdicts : public Verdicts {};

TEST_P(Verdicts, OfConvergedAreAlwaysRight) {
  ExpectRightVerdicts(GetParam(), false);
}
TEST_P(CrowdVerdicts, OfConvergedAreAlwaysRight) {
  ExpectRightVerdicts(GetParam(), true);
}

INSTANTIATE_TEST_SUITE_P(AwkwardCrowds, CrowdVerdicts,
                         testing::ValuesIn(AwkwardGame::KindsOfCrowd()),
                         [](const auto& kind) { return kind.param; });
INSTANTIATE_TEST_SUITE_P(AwkwardGames, Verdicts,
                         testing::ValuesIn(AwkwardGame::Kinds()),
                         [](const auto& kind) { return kind.param; });

}  // namespace
}  // namespace nashd
