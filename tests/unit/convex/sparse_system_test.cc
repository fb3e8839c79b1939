#include "agent/convex/sparse_system.h"

#include <gmock/gmock.h>

#include "agent/convex/dense_system.h"
#include "agent/convex/minimize.h"
#include "agent/numeric/random.h"

namespace nashd {
namespace {

// Bounds, a chain, a sum, and one variable that is above all others.
ConvexProgram ChainProgram(int size, Random& random) {
  Entries rows;
  int row = 1;
  for (int j = 0; j < size; ++j) {
    rows.emplace_back(0, j, 1 / std::sqrt(size));
    for (const double sign : {1, -1}) rows.emplace_back(row++, j, sign);
    for (const int other : {(j + 1) % size, size}) {
      rows.emplace_back(row, j, 0.6);
      rows.emplace_back(row++, other, -0.8);
    }
  }
  ConvexProgram program{
      Sparse(size + 1, size + 1),
      Vector::NullaryExpr(size + 1, [&] { return random.Normal(); }),
      ToSparse(row, size + 1, rows),
      Vector::Ones(row),
      1,
      true};
  program.gradient[size] = 2;
  return program;
}

TEST(SparseSystem, SolvesAsTheDenseOneDoes) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const int size = 2 + 3 * seed;
    ConvexProgram program = ChainProgram(size, random);
    if (seed % 2 == 1)
      program.hessian =
          ToSparse(size + 1, size + 1, {{0, 0, 1}, {0, 1, 0.3}, {1, 0, -0.1}});
    const auto normals = [&](Eigen::Index count) -> Vector {
      return Vector::NullaryExpr(count, [&] { return random.Normal(); });
    };
    const Vector diagonal = normals(size + 1).array().exp(),
                 forces = normals(size + 1),
                 offsets = normals(program.bounds.size());
    Vector weights = (3 * normals(offsets.size())).array().exp();
    weights[3] = 0;
    DenseSystem dense(program);
    const auto sparse = MakeSparseSystem(program);
    dense.Factorize(diagonal, weights);
    sparse->Factorize(diagonal, weights);
    const NewtonSystem::Solution expected = dense.Solve(forces, offsets),
                                 found = sparse->Solve(forces, offsets);
    EXPECT_LT(MaxNorm(found.moves - expected.moves), 1e-8) << seed;
    EXPECT_LT(MaxNorm(found.multipliers - expected.multipliers), 1e-7) << seed;
    EXPECT_LT((sparse->Sensitivity(size) - dense.Sensitivity(size)).norm(),
              1e-8)
        << seed;
  }
}

TEST(DualFloor, IsTightAtTheMinimumAndHoldsForAnyMultipliers) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const int size = 2 + 3 * seed;
    ConvexProgram program = ChainProgram(size, random);
    program.hessian = SparseDiagonal(Vector::Constant(size + 1, seed % 2));
    const Minimizer minimum(program, 1);
    const Vector& point = minimum.point;
    const double least =
        point.dot(program.gradient + program.hessian * point / 2);
    const Vector far = Vector::Constant(size + 1, 10);
    EXPECT_LT((program.rows * point - program.bounds).maxCoeff(), 1e-11)
        << seed;
    EXPECT_NEAR(DualFloor(program, minimum.multipliers, -far, far).value, least,
                1e-9)
        << seed;
    const Vector wrong = minimum.multipliers.unaryExpr(
        [&](double value) { return value + 0.1 * random.Normal(); });
    EXPECT_LT(DualFloor(program, wrong, -far, far).value, least) << seed;
  }
}

}  // namespace
}  // namespace nashd
