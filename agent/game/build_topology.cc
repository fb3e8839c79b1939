#include "agent/game/build_topology.h"

#include "absl/strings/str_format.h"
#include "agent/base/text.h"
#include "agent/game/fault.h"

namespace nashd {
namespace {

using Receivers = std::vector<std::vector<int>>;

absl::StatusOr<Receivers> FromShape(v1::Topology::Shape shape, int size) {
  if (shape == v1::Topology::SHAPE_COMPLETE && size * (size - 1) > kMaxEdges) {
    return FaultAt("topology", "a complete graph of ", size,
                   " players has more than the limit of ", kMaxEdges,
                   " edges; use exponential");
  }
  Receivers receivers(size);
  for (int i = 0; i < size; ++i) {
    const auto ahead = [&](int places) {
      receivers[i].push_back((i + places) % size);
    };
    switch (shape) {
      case v1::Topology::SHAPE_EXPONENTIAL:
        for (int places = 1; places < size; places *= 2) ahead(places);
        break;
      case v1::Topology::SHAPE_TWO_WAY_RING:
        ahead(size - 1);
        [[fallthrough]];
      case v1::Topology::SHAPE_RING:
        ahead(1);
        break;
      case v1::Topology::SHAPE_STAR:
        receivers[0].push_back(i);
        receivers[i].push_back(0);
        break;
      case v1::Topology::SHAPE_COMPLETE:
        for (int places = 1; places < size; ++places) ahead(places);
        break;
      default:
        return FaultAt("topology", "this version does not know the topology");
    }
  }
  return receivers;
}

// Exponential among those who can be dialled, with the others as leaves.
absl::StatusOr<Receivers> ByDefault(const Game& game) {
  std::vector<int> hubs, leaves;
  for (int i = 0; i < game.size(); ++i)
    (game.players[i].is_reachable ? hubs : leaves).push_back(i);
  if (hubs.empty()) std::swap(hubs, leaves);
  ASSIGN_OR_RETURN(
      const Receivers among_hubs,
      FromShape(v1::Topology::SHAPE_EXPONENTIAL, std::ssize(hubs)));
  Receivers receivers(game.size());
  for (size_t from = 0; from < hubs.size(); ++from) {
    for (const int to : among_hubs[from])
      receivers[hubs[from]].push_back(hubs[to]);
  }
  for (size_t k = 0; k < leaves.size(); ++k) {
    receivers[leaves[k]].push_back(hubs[k % hubs.size()]);
    receivers[hubs[k % hubs.size()]].push_back(leaves[k]);
  }
  return receivers;
}

absl::StatusOr<Receivers> FromEdges(const v1::Topology& spec,
                                    const Game& game) {
  Receivers receivers(game.size());
  for (int k = 0; k < spec.edges_size(); ++k) {
    const std::string key = ItemKey("topology.edges", k);
    ASSIGN_OR_RETURN(const int from,
                     FindPlayer(game, spec.edges(k).from(), key));
    ASSIGN_OR_RETURN(const int to, FindPlayer(game, spec.edges(k).to(), key));
    receivers[from].push_back(to);
  }
  return receivers;
}

absl::Status CheckTotal(double total, const char* line, int index,
                        const Game& game, const std::string& key) {
  if (std::abs(total - 1) <= 1e-9) return absl::OkStatus();
  return FaultAt(
      key,
      absl::StrFormat("topology.weights: %s %d ('%s') adds up to %.10g, but "
                      "every row and column must add up to 1; write "
                      "thirds as 1/3, or give edges and let the weights "
                      "be built",
                      line, index + 1, game.players[index].name, total));
}

absl::StatusOr<Receivers> FromWeights(const v1::Topology& spec, Game& game) {
  if (spec.weights_size() != game.size()) {
    return FaultAt("topology.weights", "topology.weights has ",
                   spec.weights_size(), " rows for ", game.size(), " players");
  }
  Receivers receivers(game.size());
  Weights& weights = game.consensus.weights;
  weights.received.resize(game.size());
  std::vector<double> columns(game.size(), 0);
  for (int i = 0; i < game.size(); ++i) {
    const std::string key = ItemKey("topology.weights", i);
    const auto& row = spec.weights(i).weights();
    if (row.size() != game.size()) {
      return FaultAt(key, "topology.weights: row ", i + 1, " has ", row.size(),
                     " entries for ", game.size(), " players");
    }
    double total = 0;
    for (int j = 0; j < game.size(); ++j) {
      if (!(row[j] >= 0) || (i == j && row[j] == 0)) {
        return FaultAt(key, "topology.weights: row ", i + 1, ", column ", j + 1,
                       " is ", row[j],
                       "; no weight may be negative, nor 0 on the diagonal");
      }
      total += row[j];
      columns[j] += row[j];
      if (i != j && row[j] > 0) {
        receivers[j].push_back(i);
        weights.received[i].push_back(row[j]);
      }
    }
    RETURN_IF_ERROR(CheckTotal(total, "row", i, game, key));
    weights.own.push_back(row[i]);
  }
  for (int j = 0; j < game.size(); ++j) {
    RETURN_IF_ERROR(
        CheckTotal(columns[j], "column", j, game, "topology.weights"));
  }
  return receivers;
}

absl::Status CheckConnected(const Game& game) {
  for (int i = 1; i < game.size(); ++i) {
    const bool hears = game.graph.outward.parent[i] != Tree::kNone;
    if (hears && game.graph.inward.parent[i] != Tree::kNone) continue;
    const std::string& from = game.players[hears ? i : 0].name;
    const std::string& to = game.players[hears ? 0 : i].name;
    return FaultAt("topology", "topology: no path leads from '", from, "' to '",
                   to, "', but everyone must reach everyone; add an edge such ",
                   "as [", from, ", ", to, "]");
  }
  return absl::OkStatus();
}

absl::Status CheckDiallable(const Game& game) {
  for (int from = 0; from < game.size(); ++from) {
    for (const int to : game.graph.out[from]) {
      if (game.players[from].is_reachable || game.players[to].is_reachable)
        continue;
      return FaultAt("topology", "'", game.players[from].name, "' and '",
                     game.players[to].name,
                     "' are neighbours, but both have 'reachable: false', so "
                     "neither can dial the other; ",
                     std::ranges::any_of(game.players, &Player::is_reachable)
                         ? "leave topology out, and the default avoids that"
                         : "give one player an address");
    }
  }
  return absl::OkStatus();
}

absl::Status Connect(Receivers receivers, Game& game) {
  game.graph = Graph(std::move(receivers));
  RETURN_IF_ERROR(CheckConnected(game));
  return CheckDiallable(game);
}

}  // namespace

absl::Status AddTopology(const v1::Topology& spec, Game& game) {
  ASSIGN_OR_RETURN(
      Receivers receivers,
      spec.shape() == v1::Topology::SHAPE_EDGES     ? FromEdges(spec, game)
      : spec.shape() == v1::Topology::SHAPE_WEIGHTS ? FromWeights(spec, game)
      : spec.shape() == v1::Topology::SHAPE_EXPONENTIAL
          ? ByDefault(game)
          : FromShape(spec.shape(), game.size()));
  return Connect(std::move(receivers), game);
}

absl::Status AddTopologyAround(const v1::Topology& spec, const Game& whole,
                               Game& game) {
  if (spec.shape() != v1::Topology::SHAPE_EDGES &&
      spec.shape() != v1::Topology::SHAPE_WEIGHTS) {
    if (AddTopology(spec, game).ok()) return absl::OkStatus();
    return AddTopology({}, game);
  }
  Receivers receivers(game.size());
  for (int from = 0; from < game.size(); ++from) {
    for (const int to : whole.graph.out[*whole.Find(game.players[from].name)]) {
      if (const auto present = game.Find(whole.players[to].name))
        receivers[from].push_back(*present);
    }
  }
  return Connect(std::move(receivers), game).ok() ? absl::OkStatus()
                                                  : AddTopology({}, game);
}

absl::StatusOr<int> FindPlayer(const Game& game, const std::string& name,
                               const std::string& key) {
  if (const std::optional<int> player = game.Find(name)) return *player;
  std::vector<std::string> names;
  names.reserve(game.size());
  for (const Player& player : game.players) names.push_back(player.name);
  return FaultAt(key, key, ": there is no player '", Printable(name, 80), "'",
                 DidYouMean(name, names));
}

}  // namespace nashd
