// Losses that grow with the cube of the power, and a charge on the peak: a
// curvature that varies, together with kinks.

#include <gtest/gtest.h>

#include <numeric>

#include "absl/strings/str_cat.h"
#include "agent/numeric/matrix.h"
#include "agent/numeric/random.h"
#include "tests/support/games.h"
#include "tests/support/random_game.h"

namespace nashd {
namespace {

struct LossyCar {
  double Bill(const Vector& plan) const {
    return prices.dot(plan) + loss * plan.array().cube().sum() +
           charge * plan.maxCoeff();
  }

  // The best plan that stays below `peak`.
  Vector PlanBelow(double peak) const {
    const auto plan_at = [&](double worth) -> Vector {
      return ((worth - prices.array()).max(0) / (3 * loss)).sqrt().min(peak);
    };
    double low = 0, high = 10;
    for (int k = 0; k < 100; ++k) {
      const double middle = std::midpoint(low, high);
      (plan_at(middle).sum() < need ? low : high) = middle;
    }
    return plan_at(high);
  }

  double LeastBill() const {
    double low = need / static_cast<double>(prices.size()), high = 7;
    for (int k = 0; k < 100; ++k) {
      const double left = std::lerp(low, high, 0.4),
                   right = std::lerp(low, high, 0.6);
      Bill(PlanBelow(left)) > Bill(PlanBelow(right)) ? low = left
                                                     : high = right;
    }
    return Bill(PlanBelow(high));
  }

  Vector prices;
  double need = 0, loss = 0, charge = 0;
};

TEST(CurvedPeaks, HaveBoundsAboveTheirTrueGaps) {
  for (int seed = 0; seed < SeedCount(100); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const LossyCar car{.prices = Vector::NullaryExpr(
                           12, [&] { return 0.05 + 0.35 * random.Uniform(); }),
                       .need = 30.0 + random.Below(20),
                       .loss = std::pow(10, -3.5 + random.Uniform()),
                       .charge = 0.1 + 0.4 * random.Uniform()};
    const auto game = GameFrom(absl::StrCat(
        "players: [{name: 'p{i}', count: 3, action: {min: 0, max: 7, size: 12, "
        "sum: ",
        car.need, "}}]\nseed: ", seed));
    const Solution solution = Solve(game, [&](int i, const Profile& x) {
      return car.Bill(ToVector(game->players[i].In(x)));
    });
    EXPECT_EQ(solution.stage(), Stage::kConverged) << solution.reason();
    const double least = car.LeastBill();
    for (const Progress& player : solution.players)
      EXPECT_LE(*player.cost - least, player.gap_bound.value_or(-1) + 1e-13);
  }
}

}  // namespace
}  // namespace nashd
