#include "tests/support/random_game.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "agent/base/text.h"
#include "agent/seek/random.h"

namespace nashd {
namespace {

using Matrix = std::vector<std::vector<double>>;

double LogUniform(Random& random, double low, double high) {
  return low * std::pow(high / low, random.Uniform());
}

// Positive definite, plus skew-symmetric between different players.
Matrix MonotoneMatrix(const std::vector<int>& owners, Random& random) {
  const size_t size = owners.size();
  Matrix matrix(size, std::vector<double>(size, 0));
  const double shared = LogUniform(random, 0.05, 5);
  const double rotation =
      random.Below(2) == 0 ? 0 : LogUniform(random, 0.3, 10);
  for (int factor = random.Below(4); factor >= 0; --factor) {
    std::vector<double> loads(size);
    for (double& load : loads) load = factor == 0 ? 1 : random.Normal();
    for (size_t i = 0; i < size; ++i) {
      for (size_t j = 0; j < size; ++j)
        matrix[i][j] += shared * loads[i] * loads[j];
    }
  }
  for (size_t i = 0; i < size; ++i) {
    matrix[i][i] += LogUniform(random, 0.3, 3);
    for (size_t j = 0; j < i; ++j) {
      const double twist =
          owners[i] == owners[j] ? 0 : rotation * random.Normal();
      matrix[i][j] += twist;
      matrix[j][i] -= twist;
    }
  }
  return matrix;
}

// One component's own convex terms, in units from its solution.
struct Shape {
  double Value(double d) const {
    double value =
        slope * d + quartic * std::pow(d, 4) +
        soft * (std::abs(d) + std::log1p(std::exp(-2 * std::abs(d))));
    for (const auto& [place, weight] : kinks) {
      // Away from the solution, a kink adds no slope there.
      value += weight *
               (place == 0 ? std::abs(d)
                           : std::max(0.0, place > 0 ? d - place : place - d));
    }
    return value;
  }

  double slope = 0, quartic = 0, soft = 0;
  std::vector<std::pair<double, double>> kinks;
};

Shape RandomShape(const RandomGame::Features& features, Random& random) {
  Shape shape;
  if (features.bends) {
    shape.quartic = LogUniform(random, 1e-3, 0.1);
    shape.soft = LogUniform(random, 0.1, 5);
  }
  if (!features.kinks) return shape;
  if (random.Below(2) == 0) {
    shape.kinks.emplace_back(0, LogUniform(random, 0.1, 10));
    shape.slope = shape.kinks[0].second * 1.9 * (random.Uniform() - 0.5);
  }
  for (int count = random.Below(3); count > 0; --count) {
    shape.kinks.emplace_back(2 * random.Normal(), LogUniform(random, 0.1, 10));
  }
  return shape;
}

std::string RandomEdges(int players, Random& random) {
  std::vector<int> order(players);
  std::iota(order.begin(), order.end(), 0);
  for (int i = 1; i < players; ++i)
    std::swap(order[i], order[random.Below(i + 1)]);
  std::vector<std::string> edges;
  for (int i = 0; i < players; ++i) {
    edges.push_back(
        absl::StrCat("[p", order[i], ", p", order[(i + 1) % players], "]"));
    if (random.Below(2) == 0)
      edges.push_back(absl::StrCat("[p", i, ", p", random.Below(players), "]"));
  }
  return absl::StrCat("topology: {edges: [", absl::StrJoin(edges, ", "),
                      "]}\n");
}

}  // namespace

RandomGame::RandomGame(uint64_t seed, const Features& features) {
  Random random(seed);
  const int players = 1 + random.Below(features.most_players);
  const bool has_mixed_units = random.Below(2) == 0;
  std::string text = "players:\n";
  std::vector<int> owners;
  std::vector<Shape> shapes;
  std::vector<double> cost_units, offsets;
  for (int i = 0; i < players; ++i) {
    const double unit = has_mixed_units ? LogUniform(random, 1e-4, 1e8) : 1;
    const double solution =
        unit * (random.Below(2) == 0 ? 1 : -1) * (0.5 + 5 * random.Uniform());
    double low = solution - unit * LogUniform(random, 1, 100);
    double high = solution + unit * LogUniform(random, 1, 100);
    Shape shape = RandomShape(features, random);
    if (const int side = random.Below(8); side < 2) {
      (side == 0 ? low : high) = solution;
      shape.slope += (side == 0 ? 1 : -1) * LogUniform(random, 0.1, 10);
    }
    absl::StrAppend(&text, "- {name: p", i, ", action: {min: ", ExactText(low),
                    ", max: ", ExactText(high), "}}\n");
    owners.push_back(i);
    shapes.push_back(shape);
    units.push_back(unit);
    equilibrium.push_back(solution);
    cost_units.push_back(LogUniform(random, 1e-6, 1e6));
    offsets.push_back(100 * random.Normal());
  }
  game = GameFrom(text + RandomEdges(players, random) + features.settings);
  cost = [=, matrix = MonotoneMatrix(owners, random), center = equilibrium,
          scales = units](int player, const Profile& x) {
    const auto offset = [&](size_t j) {
      return (x[j] - center[j]) / scales[j];
    };
    double value = offsets[player];
    for (size_t j = 0; j < x.size(); ++j) {
      if (owners[j] != player) continue;
      value += shapes[j].Value(offset(j));
      for (size_t k = 0; k < x.size(); ++k) {
        value += (owners[k] == player ? 0.5 : 1) * matrix[j][k] * offset(j) *
                 offset(k);
      }
    }
    return cost_units[player] * value;
  };
}

double RandomGame::Error(const Profile& found) const {
  double error = 0;
  for (size_t j = 0; j < found.size(); ++j) {
    error = std::max(error, std::abs(found[j] - equilibrium[j]) / units[j]);
  }
  return error;
}

}  // namespace nashd
