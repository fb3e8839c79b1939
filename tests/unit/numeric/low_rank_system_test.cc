#include "agent/numeric/low_rank_system.h"

#include <gtest/gtest.h>

#include <cmath>

#include "agent/numeric/random.h"

namespace nashd {
namespace {

// As at an interior point: rows weigh from nearly nothing to very much, and
// those of equalities have no diagonal.
TEST(LowRankSystem, SolvesManySlackRowsWithoutADenseSystemOfThem) {
  constexpr int kRows = 300;
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    const int rank = 2 + random.Below(30), binding = random.Below(rank);
    const auto draw = [&] { return random.Normal(); };
    const Matrix left = Matrix::NullaryExpr(kRows, rank, draw);
    const Vector solution = Vector::NullaryExpr(kRows, draw);
    Vector diagonal = Vector::Ones(kRows), weights(kRows);
    for (int row = 0; row < kRows; ++row) {
      weights[row] =
          std::pow(10, (row < binding ? 11 : -11) * random.Uniform());
      if (row < binding && random.Below(3) == 0) diagonal[row] = 0;
    }
    const Vector values =
        diagonal.cwiseProduct(solution) +
        weights.cwiseProduct(left * (left.transpose() * solution));
    const LowRankSystem system(diagonal, weights, left.sparseView(),
                               left.transpose());
    EXPECT_LE(system.dense_size(), rank + binding) << seed;
    EXPECT_LE(MaxNorm(system.Solve(values) - solution), 1e-8) << seed;
  }
}

}  // namespace
}  // namespace nashd
