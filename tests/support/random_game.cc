#include "tests/support/random_game.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "agent/base/text.h"
#include "agent/numeric/random.h"

namespace nashd {
namespace {

using Rows = std::vector<std::vector<double>>;

double LogUniform(Random& random, double low, double high) {
  return low * std::pow(high / low, random.Uniform());
}

// Positive definite, plus skew-symmetric between different players.
Rows MonotoneMatrix(const std::vector<int>& owners, Random& random) {
  const size_t size = owners.size();
  Rows matrix(size, std::vector<double>(size, 0));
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
    const double place = 2 * random.Normal();
    shape.kinks.emplace_back(place, LogUniform(random, 0.1, 10));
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
  std::vector<std::vector<std::string>> terms(
      features.limits ? 1 + random.Below(3) : 0);
  std::vector<double> prices, bounds(terms.size(), 0);
  while (prices.size() < terms.size())
    prices.push_back(random.Below(4) == 0 ? 0 : LogUniform(random, 0.1, 10));
  for (int i = 0; i < players; ++i) {
    const double unit = has_mixed_units ? LogUniform(random, 1e-4, 1e8) : 1;
    const int size = features.vectors ? 1 + random.Below(5) : 1;
    const bool has_sum = size > 1 && random.Below(2) == 0;
    const double price_of_sum = has_sum ? 3 * random.Normal() : 0;
    std::vector<double> lows, highs;
    double sum = 0;
    for (int k = 0; k < size; ++k) {
      const double sign = random.Below(2) == 0 ? 1 : -1;
      const double solution = unit * sign * (0.5 + 5 * random.Uniform());
      lows.push_back(solution - unit * LogUniform(random, 1, 100));
      highs.push_back(solution + unit * LogUniform(random, 1, 100));
      Shape& shape = shapes.emplace_back(RandomShape(features, random));
      shape.slope -= price_of_sum;
      if (const int side = random.Below(8); side < 2) {
        (side == 0 ? lows : highs).back() = solution;
        shape.slope += (side == 0 ? 1 : -1) * LogUniform(random, 0.1, 10);
      }
      owners.push_back(i);
      units.push_back(unit);
      equilibrium.push_back(solution);
      sum += solution;
    }
    for (size_t row = 0; row < terms.size(); ++row) {
      std::vector<double> weights;
      for (size_t j = shapes.size() - size; j < shapes.size(); ++j) {
        const double weight = 2 * random.Uniform() - 0.3;
        weights.push_back(weight / unit);
        shapes[j].slope -= prices[row] * weight;
        bounds[row] += weight / unit * equilibrium[j];
      }
      terms[row].push_back(absl::StrCat("p", i, ": ", ListText(weights)));
    }
    absl::StrAppend(&text, "- {name: p", i, ", action: {min: ", ListText(lows),
                    ", max: ", ListText(highs),
                    has_sum ? ", sum: " + ExactText(sum) : "", "}}\n");
    // Prices need the costs in one unit.
    cost_units.push_back(features.limits && i > 0
                             ? cost_units[0]
                             : LogUniform(random, 1e-6, 1e6));
    offsets.push_back(100 * random.Normal());
  }
  for (size_t row = 0; row < terms.size(); ++row) {
    absl::StrAppend(&text, row == 0 ? "limits:\n" : "", "- {name: l", row,
                    ", terms: {", absl::StrJoin(terms[row], ", "),
                    "}, at_most: ",
                    ExactText(bounds[row] + (prices[row] == 0 ? 1 : 0)), "}\n");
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
