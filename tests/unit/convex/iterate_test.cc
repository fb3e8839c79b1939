#include "agent/convex/iterate.h"

#include <gmock/gmock.h>

#include "agent/convex/dense_system.h"
#include "agent/numeric/random.h"
#include "agent/seek/saved.h"

namespace nashd {
namespace {

Matrix Normals(int rows, int columns, Random& random) {
  return Matrix::NullaryExpr(rows, columns, [&] { return random.Normal(); });
}

Sparse SparseOf(const Matrix& matrix) {
  Entries entries;
  AddEntries(matrix, 0, 0, entries);
  return ToSparse(matrix.rows(), matrix.cols(), entries);
}

// Built around its one solution, at which some rows bind without a multiplier.
struct KnownProgram {
  KnownProgram(uint64_t seed, bool is_linear) {
    Random random(seed);
    const int size = 2 + random.Below(12), rows = 3 * size;
    const Matrix half = Normals(size, size, random) * (is_linear ? 0 : 1);
    solution = Normals(size, 1, random);
    program = {SparseOf(half * half.transpose()), Vector::Zero(size),
               Sparse(0, size)};
    Matrix normals = Normals(rows, size, random).rowwise().normalized();
    normals.row(0) = Vector::Unit(size, 0);
    Vector slacks = Normals(rows, 1, random).cwiseAbs().array() + 0.1,
           multipliers = Vector::Zero(rows);
    const int firm = is_linear ? size : random.Below(size);
    multipliers.head(firm) = slacks.head(firm);
    slacks.head(firm + 1).setZero();
    program.AddRows(normals, normals * solution + slacks);
    program.equalities = firm > 1 ? 1 : 0;
    program.gradient =
        -program.hessian * solution - normals.transpose() * multipliers;
  }

  ConvexProgram program;
  Vector solution;
};

void FollowPath(Iterate& iterate, double mean_product) {
  const Vector none = Vector::Zero(iterate.program().size());
  iterate.Start(none, 1);
  for (int step = 0; step < 200; ++step) {
    iterate.Linearize(none);
    const double mean =
        iterate.rows().Products() / static_cast<double>(iterate.rows().pairs());
    if (mean < mean_product) return;
    const Iterate::Direction direction =
        iterate.Solve({.target = 0.2 * mean}, none);
    iterate.Advance(
        direction,
        std::min(1.0, 0.95 * iterate.rows().RayAlong(direction.change).length));
  }
}

TEST(Iterate, PinningGivesTheDigitsThatTheInteriorLacks) {
  for (int seed = 0; seed < 200; ++seed) {
    const KnownProgram known(seed, seed % 2 == 0);
    const Vector none = Vector::Zero(known.solution.size());
    Iterate iterate(known.program);
    FollowPath(iterate, 1e-11);
    EXPECT_LT(MaxNorm(iterate.point() - known.solution), 1e-3) << seed;
    iterate.Pin();
    for (int step = 0; step < 4; ++step) {
      iterate.Linearize(none);
      iterate.Advance(iterate.Solve({}, none), 1);
      iterate.Flip(0);
    }
    EXPECT_LT(MaxNorm(iterate.point() - known.solution), 1e-10) << seed;
  }
}

TEST(Iterate, ItsSensitivityIsThatOfItsSteps) {
  for (int seed = 0; seed < 50; ++seed) {
    const KnownProgram known(seed, seed % 2 == 0);
    Iterate iterate(known.program);
    FollowPath(iterate, 1e-3);
    const Vector push = Vector::LinSpaced(known.solution.size(), 1, 2);
    const Vector moves = iterate.Solve({.removal = 0}, push).moves;
    EXPECT_LT(MaxNorm(moves + iterate.Sensitivity(push.size()) * push),
              1e-9 * MaxNorm(moves))
        << seed;
  }
}

TEST(Iterate, GoesOnToTheBitAfterBeingSavedOrUnpinned) {
  const KnownProgram known(3, false);
  const Vector none = Vector::Zero(known.solution.size());
  Iterate iterate(known.program), restored;
  FollowPath(iterate, 1e-3);
  const Vector moves = iterate.Solve({}, none).moves;
  ASSERT_TRUE(FromBytes(ToBytes(iterate), restored));
  EXPECT_EQ(restored.Solve({}, none).moves, moves);
  iterate.Pin();
  iterate.Linearize(none);
  iterate.Advance(iterate.Solve({}, none), 1);
  iterate.Unpin();
  iterate.Linearize(none);
  EXPECT_EQ(iterate.Solve({}, none).moves, moves);
}

TEST(DenseSystem, KeepsASlightCurvatureBesideHeavyRows) {
  for (const int light_rows : {0, 20}) {
    ConvexProgram program{Sparse(3, 3), Vector::Zero(3), Sparse(0, 3)};
    Matrix rows = Matrix::Ones(1 + light_rows, 3);
    program.AddRows(rows, Vector::Zero(rows.rows()));
    Vector weights = Vector::Ones(rows.rows());
    weights[0] = 1e12;
    DenseSystem system(program);
    system.Factorize(Vector::Constant(3, 1e-6), weights);
    const Vector moves =
        system.Solve(Vector{{1e-6, -1e-6, 0}}, Vector::Zero(rows.rows())).moves;
    EXPECT_LT(MaxNorm(moves - Vector{{1, -1, 0}}), 1e-7) << light_rows;
  }
}

}  // namespace
}  // namespace nashd
