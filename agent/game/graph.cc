#include "agent/game/graph.h"

#include <algorithm>
#include <utility>

namespace nashd {
namespace {

Tree BreadthFirst(const std::vector<std::vector<int>>& neighbours) {
  Tree tree;
  tree.parent.assign(neighbours.size(), Tree::kNone);
  tree.children.resize(neighbours.size());
  tree.order = {0};
  std::vector<int> depth(neighbours.size(), 0);
  for (size_t next = 0; next < tree.order.size(); ++next) {
    const int player = tree.order[next];
    for (const int neighbour : neighbours[player]) {
      if (neighbour == 0 || tree.parent[neighbour] != Tree::kNone) continue;
      tree.parent[neighbour] = player;
      tree.children[player].push_back(neighbour);
      tree.order.push_back(neighbour);
      tree.depth = depth[neighbour] = depth[player] + 1;
    }
  }
  return tree;
}

}  // namespace

Graph::Graph(std::vector<std::vector<int>> receivers)
    : out(std::move(receivers)), in(out.size()) {
  for (int from = 0; from < size(); ++from) {
    std::vector<int>& targets = out[from];
    std::erase(targets, from);
    std::sort(targets.begin(), targets.end());
    targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
    for (const int to : targets) in[to].push_back(from);
  }
  outward = BreadthFirst(out);
  inward = BreadthFirst(in);
}

int Graph::Reach() const {
  return std::min(size() - 1, inward.depth + outward.depth);
}

}  // namespace nashd
