#include "agent/clearing/working_set.h"

#include <gmock/gmock.h>

#include <numbers>
#include <numeric>

#include "absl/strings/str_format.h"
#include "agent/numeric/matrix.h"
#include "agent/numeric/random.h"
#include "tests/support/games.h"
#include "tests/support/random_game.h"

namespace nashd {
namespace {

using ::testing::Contains;
using ::testing::DoubleNear;
using ::testing::Not;
using ::testing::Pointwise;

constexpr int kSides = 300;

// The players' first components must stay in a regular polygon around (5, 5),
// whose sides are 1 from there. Side k faces this way.
Vector Facing(double side) {
  const double angle = 2 * std::numbers::pi * side / kSides;
  return Vector{{std::cos(angle), std::sin(angle)}};
}

std::shared_ptr<const WrittenGame> Polygon(const std::string& coupling,
                                           const std::string& more = "") {
  std::string text = absl::StrFormat(
      "coupling: %s\nplayers: [{name: 'p{i}', count: 2, action: {min: -50, "
      "max: 50, size: 2}}]\nlimits:\n",
      coupling);
  for (int k = 0; k < kSides; ++k) {
    absl::StrAppendFormat(&text,
                          "- {name: s%d, constraint: '%.17g*(p1_1 - 5) + "
                          "%.17g*(p2_1 - 5) <= 1'}\n",
                          k, Facing(k)[0], Facing(k)[1]);
  }
  return GameFrom(text + more);
}

std::vector<int> FirstRows(int count) {
  std::vector<int> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

Profile Towards(double side, double distance) {
  const Vector point = (distance * Facing(side)).array() + 5;
  return {point[0], 0, point[1], 0};
}

TEST(WorkingSet, LeavesOutNoEqualityAndNoneOfAFewRows) {
  const auto game = Polygon("any", "- {name: e, constraint: 'p1_2 == 3'}");
  EXPECT_THAT(WorkingSet(*game, FirstRows(200)).left_out(), testing::IsEmpty());
  EXPECT_EQ(WorkingSet(*game, FirstRows(kSides + 1)).left_out(),
            FirstRows(kSides));
}

TEST(WorkingSet, TakesInWhatIsReachedAndForgetsItWhenRenewed) {
  const auto game = Polygon("any");
  WorkingSet set(*game, FirstRows(kSides));
  EXPECT_FALSE(set.TakeInReached(*game, Towards(40, 0.999)));
  EXPECT_TRUE(set.TakeInReached(*game, Towards(40, 1)));
  EXPECT_THAT(set.left_out(), Not(Contains(40)));
  EXPECT_FALSE(set.TakeInReached(*game, Towards(40, 1)));
  set.Renew(*game, Towards(190, 1e6));
  EXPECT_THAT(set.left_out(), testing::AllOf(Contains(40), Not(Contains(190))));
  EXPECT_GT(set.left_out().size(), 200);
  EXPECT_TRUE(set.TakeInAll());
  EXPECT_FALSE(set.TakeInReached(*game, Towards(40, 1e6)));
  EXPECT_FALSE(set.TakeInAll());
}

TEST(GamesWithManyRows, EndAtTheCornerThatAllRowsTogetherLeave) {
  for (const char* coupling : {"any", "total"}) {
    const auto game = Polygon(coupling);
    for (int seed = 0; seed < SeedCount(12); ++seed) {
      SCOPED_TRACE(absl::StrFormat("%s, seed %d", coupling, seed));
      const int side = static_cast<int>(Random(seed).Uniform() * (kSides - 1));
      // Straight for even seeds, and so held by nothing but the limits.
      const double curvature = seed % 2;
      const Vector push = 3 * Facing(side) + 2 * Facing(side + 1);
      const Profile corner =
          Towards(side + 0.5, 1 / std::cos(std::numbers::pi / kSides));
      const Solution solution = Solve(game, [&](int i, const Profile& x) {
        return curvature * std::pow(x[2 * i] - corner[2 * i], 2) -
               push[i] * x[2 * i] + std::pow(x[2 * i + 1], 2);
      });
      EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
      EXPECT_THAT(solution.actions, Pointwise(DoubleNear(1e-6), corner));
      std::vector<double> prices(kSides, 0);
      prices[side] = 3;
      prices[side + 1] = 2;
      EXPECT_THAT(solution.players[0].prices,
                  Pointwise(DoubleNear(1e-4), prices));
    }
  }
}

}  // namespace
}  // namespace nashd
