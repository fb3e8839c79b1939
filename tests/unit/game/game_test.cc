#include <gtest/gtest.h>

#include "agent/game/weights.h"
#include "agent/numeric/action_set.h"
#include "agent/numeric/random.h"

namespace nashd {
namespace {

Graph RandomRingWithChords(int size, Random& random) {
  std::vector<std::vector<int>> receivers(size);
  for (int i = 0; i < size; ++i) receivers[i].push_back((i + 1) % size);
  for (int chords = random.Below(2 * size); chords > 0; --chords) {
    receivers[random.Below(size)].push_back(
        random.Below(1 + random.Below(size)));
  }
  return Graph(receivers);
}

TEST(Weights, AreDoublyStochasticOnAnyStronglyConnectedGraph) {
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    const Graph graph = RandomRingWithChords(1 + random.Below(120), random);
    const Weights weights = BuildWeights(graph);
    std::vector<double> columns = weights.own;
    for (int i = 0; i < graph.size(); ++i) {
      double row = weights.own[i];
      for (size_t k = 0; k < graph.in[i].size(); ++k) {
        const double weight = weights.received[i][k];
        ASSERT_GT(weight, 0);
        ASSERT_LE(weight, 2 * weights.own[i] + 1e-12);
        row += weight;
        columns[graph.in[i][k]] += weight;
      }
      ASSERT_NEAR(row, 1, 1e-12);
    }
    for (const double column : columns) ASSERT_NEAR(column, 1, 1e-11) << seed;
  }
}

TEST(Weights, AreHalvesOnARing) {
  const Weights weights = BuildWeights(Graph({{1}, {2}, {0}}));
  EXPECT_EQ(weights.own, std::vector<double>(3, 0.5));
  EXPECT_EQ(weights.received, std::vector<std::vector<double>>(3, {0.5}));
}

TEST(ActionSet, ProjectsOntoItsTotal) {
  const ActionSet set{{0, 0, 2, 0}, {5, 1, 2, 9}, 8};
  Action action = {4, 4, 7, 3};
  set.Project(action);
  const Action nearest = {3, 1, 2, 2};
  for (int j = 0; j < 4; ++j) EXPECT_NEAR(action[j], nearest[j], 1e-14);
  EXPECT_TRUE(set.Contains(action));
  EXPECT_TRUE(set.Contains(set.Middle()));
  EXPECT_EQ(set.FreeComponents(), (std::vector{0, 1, 3}));
}

}  // namespace
}  // namespace nashd
