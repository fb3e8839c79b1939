#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "agent/numeric/random.h"
#include "tests/support/random_game.h"

namespace nashd {
namespace {

// Each component is near a wish, and the totals are fixed. The price is then
// minus the common slope, which may have either sign.
TEST(Equalities, HaveOnePriceOfEitherSign) {
  for (int seed = 0; seed < SeedCount(100); ++seed) {
    Random random(seed);
    const int players = 2 + random.Below(4), size = 1 + random.Below(3);
    std::vector<double> wishes, weights, totals, prices;
    for (int k = 0; k < size; ++k) prices.push_back(4 * random.Normal());
    Profile expected;
    totals.resize(size);
    for (int j = 0; j < players * size; ++j) {
      wishes.push_back(3 * random.Normal());
      weights.push_back(0.5 + 2 * random.Uniform());
      // The first player is never on a bound, so the prices are unique.
      const double bound = j < size ? 100 : 4;
      expected.push_back(
          std::clamp(wishes[j] - prices[j % size] / weights[j], -bound, bound));
      totals[j % size] += expected[j];
    }
    const std::string shape = size > 1 ? absl::StrCat(", size: ", size) : "";
    const Solution solution = Solve(
        GameFrom(absl::StrFormat(
            "players: [{name: a, action: {min: -100, max: 100%s}}, {name: "
            "'p{i}', "
            "count: %d, action: {min: -4, max: 4%s}}]\nparameters: {need: %s}\n"
            "limits: [{name: balance, constraint: total == need}]",
            shape, players - 1, shape, ListText(totals))),
        [&](int i, const Profile& x) {
          double cost = 0;
          for (int j = i * size; j < (i + 1) * size; ++j)
            cost += weights[j] / 2 * std::pow(x[j] - wishes[j], 2);
          return cost;
        });
    EXPECT_EQ(solution.stage(), Stage::kConverged)
        << seed << ": " << solution.reason();
    EXPECT_LT(solution.RelativeError(expected), 1e-5) << seed;
    EXPECT_THAT(solution.players[0].prices,
                testing::Pointwise(testing::DoubleNear(1e-4), prices))
        << seed;
  }
}

}  // namespace
}  // namespace nashd
