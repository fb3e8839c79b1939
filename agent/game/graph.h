#ifndef AGENT_GAME_GRAPH_H_
#define AGENT_GAME_GRAPH_H_

#include <vector>

namespace nashd {

// Shortest paths between the first player and all others, in one direction.
struct Tree {
  static constexpr int kNone = -1;

  // Each player's neighbour on the side of the first player; kNone for that
  // player and for those with no path.
  std::vector<int> parent;
  std::vector<std::vector<int>> children;
  // The players with a path, nearest first.
  std::vector<int> order;
  int depth = 0;
};

// Who sends to whom. Players are numbered in file order.
struct Graph {
  // Drops repeated edges and self-loops.
  explicit Graph(std::vector<std::vector<int>> receivers = {{}});

  int size() const { return static_cast<int>(out.size()); }
  // Hops that are enough to get from any player to any other.
  int Reach() const;

  // Neighbours, in ascending order.
  std::vector<std::vector<int>> out, in;
  // Messages travel from parent to child in `outward`, and from child to
  // parent in `inward`.
  Tree outward, inward;
};

}  // namespace nashd

#endif  // AGENT_GAME_GRAPH_H_
