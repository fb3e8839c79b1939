#ifndef AGENT_GAME_WEIGHTS_H_
#define AGENT_GAME_WEIGHTS_H_

#include <vector>

#include "agent/game/graph.h"

namespace nashd {

// The paper's doubly stochastic matrix A, stored along a graph's edges.
struct Weights {
  // A[i][i].
  std::vector<double> own;
  // A[i][graph.in[i][k]].
  std::vector<std::vector<double>> received;
};

// Positive weights for a strongly connected graph, uniform if it is regular.
// No player gives a neighbour more than twice the weight it gives itself, so
// any delta below 1 meets the paper's condition.
Weights BuildWeights(const Graph& graph);

// Lemma 3's gamma: the factor by which the worst estimate's error shrinks per
// round once actions stand still. Takes time of the order of players^4.
double ContractionFactor(const Graph& graph, const Weights& weights,
                         const std::vector<double>& deltas);

}  // namespace nashd

#endif  // AGENT_GAME_WEIGHTS_H_
