#include <gmock/gmock.h>

#include <iostream>
#include <map>

#include "tests/support/awkward_game.h"
#include "tests/support/random_game.h"

namespace nashd {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

class Verdicts : public testing::TestWithParam<std::string> {};

// Of a hundred games. Those of a kind that is not listed must all converge.
// Where some stop, rounding alone decides a few.
int LeastConverged(const std::string& kind, bool is_crowd) {
  const std::map<std::string, int> plain = {
      {"Holes", 94}, {"OnOrOff", 52}, {"Penalty", 96},
      {"Pole", 75},  {"Sellers", 54}, {"VectorPenalty", 83}};
  const std::map<std::string, int> crowds = {
      {"Contest", 77}, {"Kinks", 97}, {"OnOrOff", 45},
      {"Penalty", 90}, {"Pole", 62},  {"VectorPenalty", 83}};
  const std::map<std::string, int>& floors = is_crowd ? crowds : plain;
  return floors.contains(kind) ? floors.at(kind) : 100;
}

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
  // Fewer games say too little of the share.
  if (games >= 100) {
    EXPECT_GE(100 * converged, LeastConverged(kind, is_crowd) * games);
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
