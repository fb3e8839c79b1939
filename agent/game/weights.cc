#include "agent/game/weights.h"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace nashd {
namespace {

using EdgeValues = std::vector<std::vector<double>>;

double& Edge(const Graph& graph, EdgeValues& values, int from, int to) {
  const std::vector<int>& senders = graph.in[to];
  return values[to][std::lower_bound(senders.begin(), senders.end(), from) -
                    senders.begin()];
}

// Sinkhorn's scaling of the adjacency matrix with self-loops. It spreads the
// weight evenly, but may only come close to balance.
EdgeValues ScaleAlternately(const Graph& graph) {
  constexpr int kMaxPasses = 1000;
  std::vector<double> row(graph.size(), 1), column(graph.size(), 1);
  for (int pass = 0; pass < kMaxPasses; ++pass) {
    double change = 0;
    for (int i = 0; i < graph.size(); ++i) {
      double total = column[i];
      for (const int from : graph.in[i]) total += column[from];
      change = std::max(change, std::abs(row[i] * total - 1));
      row[i] = 1 / total;
    }
    if (change < 1e-14 && pass > 0) break;
    for (int j = 0; j < graph.size(); ++j) {
      double total = row[j];
      for (const int to : graph.out[j]) total += row[to];
      column[j] = 1 / total;
    }
  }
  EdgeValues values(graph.size());
  for (int i = 0; i < graph.size(); ++i) {
    for (const int from : graph.in[i])
      values[i].push_back(row[i] * column[from]);
  }
  return values;
}

// Makes every player send as much weight as it receives, by routing surpluses
// to the first player and shortfalls from it.
void Balance(const Graph& graph, EdgeValues& values) {
  std::vector<double> surplus(graph.size(), 0), shortfall(graph.size(), 0);
  for (int i = 0; i < graph.size(); ++i) {
    double net = std::accumulate(values[i].begin(), values[i].end(), 0.0);
    for (const int to : graph.out[i]) net -= Edge(graph, values, i, to);
    if (std::abs(net) > 1e-15)
      (net > 0 ? surplus : shortfall)[i] = std::abs(net);
  }
  for (int k = graph.size() - 1; k > 0; --k) {
    const int sender = graph.inward.order[k];
    Edge(graph, values, sender, graph.inward.parent[sender]) += surplus[sender];
    surplus[graph.inward.parent[sender]] += surplus[sender];
    const int receiver = graph.outward.order[k];
    Edge(graph, values, graph.outward.parent[receiver], receiver) +=
        shortfall[receiver];
    shortfall[graph.outward.parent[receiver]] += shortfall[receiver];
  }
}

}  // namespace

Weights BuildWeights(const Graph& graph) {
  Weights weights{.received = ScaleAlternately(graph)};
  Balance(graph, weights.received);
  double excess = 1;
  for (const std::vector<double>& row : weights.received) {
    if (row.empty()) continue;
    excess =
        std::max(excess, std::accumulate(row.begin(), row.end(), 0.0) +
                             *std::max_element(row.begin(), row.end()) / 2);
  }
  for (std::vector<double>& row : weights.received) {
    for (double& weight : row) weight /= excess;
    weights.own.push_back(1 - std::accumulate(row.begin(), row.end(), 0.0));
  }
  return weights;
}

double ContractionFactor(const Graph& graph, const Weights& weights,
                         const std::vector<double>& deltas) {
  const int size = graph.size();
  Eigen::MatrixXd a = Eigen::MatrixXd::Zero(size, size);
  for (int i = 0; i < size; ++i) {
    a(i, i) = weights.own[i];
    for (size_t k = 0; k < graph.in[i].size(); ++k) {
      a(i, graph.in[i][k]) = weights.received[i][k];
    }
  }
  double worst = 0;
  for (int leader = 0; leader < size; ++leader) {
    // Inverse iteration on I - Ã finds Ã's largest eigenvalue quickly.
    Eigen::MatrixXd complement = -a;
    for (int l = 0; l < size; ++l) {
      complement(l, l) = 1 - std::abs(a(l, l) - deltas[l] * a(l, leader));
    }
    const Eigen::PartialPivLU<Eigen::MatrixXd> factors(complement);
    Eigen::VectorXd mode = Eigen::VectorXd::Ones(size);
    double growth = 1;
    for (int pass = 0; pass < 100; ++pass) {
      mode = factors.solve(mode / growth).eval();
      growth = mode.maxCoeff();
    }
    worst = std::max(worst, 1 - 1 / growth);
  }
  return worst;
}

}  // namespace nashd
