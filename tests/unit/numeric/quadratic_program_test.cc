#include "agent/numeric/quadratic_program.h"

#include <gtest/gtest.h>

#include "agent/numeric/random.h"

namespace nashd {
namespace {

Matrix NormalDraws(Eigen::Index rows, Eigen::Index columns, Random& random) {
  Matrix draws(rows, columns);
  for (double& draw : draws.reshaped()) draw = random.Normal();
  return draws;
}

// 0 is feasible. If `is_degenerate`, slopes and normals are small whole
// numbers, so that many repeat or depend on each other, and many meet in 0.
QuadraticProgram RandomProgram(uint64_t seed, bool is_degenerate) {
  Random random(seed);
  const int size = 1 + random.Below(12);
  const int planes = 1 + random.Below(40);
  const int rows = random.Below(40);
  const Matrix root = NormalDraws(size, size, random);
  const double curvature = std::pow(10, -random.Below(6));
  QuadraticProgram program;
  program.hessian =
      curvature * (root * root.transpose() + Matrix::Identity(size, size));
  program.gradient = NormalDraws(size, 1, random);
  program.slopes = NormalDraws(size, planes, random);
  program.heights = NormalDraws(planes, 1, random);
  program.normals = NormalDraws(size, rows, random);
  program.bounds = NormalDraws(rows, 1, random).cwiseAbs();
  if (is_degenerate) {
    program.slopes = (program.slopes / 2).array().round();
    program.normals = (program.normals / 2).array().round();
    program.heights = program.heights.cwiseMin(0);
    program.bounds = program.bounds.array().floor();
  }
  for (int k = 0; k < rows; ++k) {
    if (program.normals.col(k).isZero()) program.normals(0, k) = 1;
    program.normals.col(k).normalize();
  }
  return program;
}

// The conditions of Karush, Kuhn and Tucker, which prove a convex minimum.
void ExpectOptimal(const QuadraticProgram& program) {
  const QuadraticProgram::Solution solution = program.Solve();
  ASSERT_TRUE(solution.is_feasible);
  const Vector& point = solution.point;
  const double allowed = 1e-9 * (1 + point.norm());
  const Vector slack = program.bounds - program.normals.transpose() * point;
  const Vector heights = program.heights + program.slopes.transpose() * point;
  EXPECT_LT(MaxNorm(slack.cwiseMin(0)), 1e-3 * allowed);
  EXPECT_EQ(MaxNorm(solution.weights.cwiseMin(0)) +
                MaxNorm(solution.multipliers.cwiseMin(0)),
            0);
  EXPECT_NEAR(solution.weights.sum(), 1, 1e-9);
  EXPECT_NEAR(solution.weights.dot(heights), heights.maxCoeff(), allowed);
  EXPECT_NEAR(solution.multipliers.dot(slack), 0, allowed);
  EXPECT_LT(MaxNorm(program.hessian * point + program.gradient +
                    program.slopes * solution.weights +
                    program.normals * solution.multipliers),
            allowed);
}

TEST(QuadraticProgram, FindsTheMinimumHoweverDegenerate) {
  for (int seed = 0; seed < 2000; ++seed) {
    SCOPED_TRACE(seed);
    ExpectOptimal(RandomProgram(seed, seed % 2 == 1));
  }
}

TEST(QuadraticProgram, PredictsHowTheMinimumMoves) {
  for (int seed = 0; seed < 200; ++seed) {
    QuadraticProgram program = RandomProgram(seed, false);
    program.hessian.diagonal().array() += 1;
    const QuadraticProgram::Solution before = program.Solve(true);
    Random random(seed, 1);
    const Vector push = 1e-6 * NormalDraws(before.point.size(), 1, random);
    program.gradient += push;
    EXPECT_LT(MaxNorm(program.Solve().point - before.point +
                      before.sensitivity * push),
              1e-12)
        << seed;
  }
}

TEST(QuadraticProgram, NamesJustTheRowsThatContradictEachOther) {
  // u1 <= 1, u3 <= -5, u2 <= 1, u1 + u2 >= 3.
  Matrix normals(3, 4);
  normals << 1, 0, 0, -1, 0, 0, 1, -1, 0, 1, 0, 0;
  Vector bounds(4);
  bounds << 1, -5, 1, -3 / std::sqrt(2);
  normals.col(3).normalize();
  const QuadraticProgram::Solution solution =
      QuadraticProgram::Projection(normals, bounds).Solve();
  ASSERT_FALSE(solution.is_feasible);
  EXPECT_EQ(solution.multipliers[1], 0);
  EXPECT_LT(MaxNorm(normals * solution.multipliers), 1e-12);
  EXPECT_LT(bounds.dot(solution.multipliers), 0);
}

}  // namespace
}  // namespace nashd
