#include "tests/support/tariff_game.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "agent/base/status.h"
#include "agent/base/text.h"
#include "agent/numeric/polytope.h"
#include "agent/numeric/quadratic_program.h"
#include "agent/numeric/random.h"

namespace nashd {
namespace {

ActionSet DrawCar(int steps, Random& random) {
  const int arrival = random.Below(steps / 3 + 1),
            departure = steps - random.Below(steps / 4 + 1);
  const double power = random.Below(2) == 0 ? 7.4 : 11, base = random.Below(2);
  ActionSet set{.sum = (0.1 + 0.5 * random.Uniform()) * power *
                       (departure - arrival)};
  for (int step = 0; step < steps; ++step) {
    const double load = base * 2 * random.Uniform();
    set.min.push_back(load);
    set.max.push_back(load + (arrival <= step && step < departure ? power : 0));
    *set.sum += load;
  }
  return set;
}

ActionSet DrawBattery(int steps, Random& random) {
  const double capacity = 5 + 10 * random.Uniform(),
               stored = capacity * random.Below(3) / 2;
  return {Action(steps, -4), Action(steps, 4), 0,
          StorageRows(steps, capacity, stored)};
}

std::vector<Constraint> DrawHinges(TariffGame::Kinks kinks,
                                   const Vector& prices, Random& random) {
  using enum TariffGame::Kinks;
  std::vector<Constraint> hinges;
  if (kinks == kNone) return hinges;
  const Eigen::Index steps = prices.size();
  const double charge = (0.05 + 0.3 * random.Uniform()) * prices[0];
  for (int step = 0; step < steps; ++step) {
    Vector way = Vector::Unit(steps, step);
    if (kinks == kExport) {
      const double load = step < steps / 3 || step >= 2 * steps / 3 ? 0.4 : -2;
      const double loss = prices[step] - prices[0] / 6;
      hinges.push_back({ToList(-loss * way), loss * load});
    } else if (kinks == kBlock) {
      hinges.push_back({ToList(charge * way), 3 * charge});
    } else if (kinks == kWear || step > 0) {
      if (kinks == kRamps) way[step - 1] = -1;
      for (const double sign : {1, -1})
        hinges.push_back({ToList(sign * charge * way), 0});
    }
  }
  return hinges;
}

}  // namespace

CostFunction OfTotal(
    int size, std::function<double(int, const Vector&, const Vector&)> cost) {
  return [size, cost = std::move(cost)](int player, const Profile& profile) {
    const auto all =
        Matrix::Map(profile.data(), size, std::ssize(profile) / size);
    return cost(player, all.col(player), all.rowwise().sum());
  };
}

std::vector<Constraint> StorageRows(int steps, double capacity, double stored) {
  std::vector<Constraint> rows;
  for (int step = 1; step < steps; ++step) {
    const Vector so_far = Vector::NullaryExpr(
        steps, [step](Eigen::Index k) { return k < step ? 1 : 0; });
    rows.push_back({ToList(so_far), capacity - stored});
    rows.push_back({ToList(-so_far), stored});
  }
  return rows;
}

Vector CheapestFirst(const Vector& prices, double power, double need) {
  std::vector<int> steps(prices.size());
  std::iota(steps.begin(), steps.end(), 0);
  std::ranges::sort(steps, {}, [&](int step) { return prices[step]; });
  Vector plan(prices.size());
  for (const int step : steps) {
    plan[step] = std::min(need, power);
    need -= plan[step];
  }
  return plan;
}

TariffGame::TariffGame(uint64_t seed, const Features& features)
    : prices_(features.steps) {
  Random random(seed);
  const double unit = std::pow(10, random.Below(5) - 2);
  const int levels = 1 + random.Below(3),
            hours = 1 + random.Below(features.steps / 3);
  for (int step = 0; step < features.steps; ++step)
    prices_[step] = unit * (0.31 - 0.09 * (step / hours % levels));
  if (features.peaks) peak_charge_ = unit * 0.3 * random.Uniform();
  hinges_ = DrawHinges(features.kinks, prices_, random);

  std::vector<ActionSet> homes;
  Vector even = Vector::Zero(features.steps);
  for (int pair = 0; pair < features.pairs; ++pair) {
    homes.insert(homes.end(), 2,
                 (features.batteries && pair % 2 == 0 ? DrawBattery : DrawCar)(
                     features.steps, random));
    even += 2 * ToVector(homes.back().Middle());
  }
  if (features.is_reversed) std::ranges::reverse(homes);
  std::string text = "players:\n";
  for (const ActionSet& home : homes) {
    absl::StrAppend(&text, "- {name: p", constraints.size(),
                    ", action: {min: ", ListText(home.min),
                    ", max: ", ListText(home.max),
                    ", sum: ", ExactText(*home.sum), "}}\n");
    constraints.push_back(home.constraints);
  }
  const double feeder = (1.01 + 0.5 * random.Uniform()) * even.maxCoeff() + 1;
  absl::StrAppend(&text, "limits: [{name: feeder, constraint: '-6 <= total <= ",
                  ExactText(feeder),
                  "'}]\ncoupling: ", features.is_crowd ? "total" : "any");
  game = GameFrom(text);
}

CostFunction TariffGame::cost() const {
  return [this](int player, const Profile& profile) {
    const absl::Span<const double> plan = game->players[player].In(profile);
    double bill = peak_charge_ * std::ranges::max(plan);
    for (int step = 0; step < prices_.size(); ++step)
      bill += prices_[step] * plan[step];
    for (const Constraint& hinge : hinges_)
      bill += std::max(-hinge.Slack(plan), 0.0);
    return bill;
  };
}

double TariffGame::SumOfBills(const Profile& profile) const {
  double sum = 0;
  for (int i = 0; i < game->size(); ++i) sum += cost()(i, profile);
  return sum;
}

// A pull this slight gives exactly that (Mangasarian and Meyer, 1979).
Profile TariffGame::Flattest() const {
  constexpr double kPull = 1e-4;
  // After the plans comes what each pays for each hinge, in the first price.
  const int plans = game->profile_size,
            size = plans + game->size() * static_cast<int>(hinges_.size());
  ActionSet all;
  const auto weights_in = [&](const Player& player, const Constraint& row) {
    Action weights(size, 0);
    std::ranges::copy(row.weights.List(), weights.begin() + player.offset);
    return weights;
  };
  for (int i = 0, payment = plans; i < game->size(); ++i) {
    const Player& player = game->players[i];
    all.min.insert(all.min.end(), player.set.min.begin(), player.set.min.end());
    all.max.insert(all.max.end(), player.set.max.begin(), player.set.max.end());
    std::vector<Constraint> rows = constraints[i];
    for (const double sign : {1, -1})
      rows.push_back(
          {Action(player.set.size(), sign), sign * *player.set.sum + 1e-10});
    for (const Constraint& row : rows)
      all.constraints.push_back({weights_in(player, row), row.at_most});
    for (const Constraint& hinge : hinges_) {
      Action weights = weights_in(player, hinge);
      weights[payment++] = -prices_[0];
      all.constraints.push_back({weights, hinge.at_most});
    }
  }
  all.min.resize(size, 0);
  all.max.resize(size, 100);
  for (const Limit& limit : game->limits) {
    Action weights(size, 0);
    for (const auto& [j, weight] : limit.terms) weights[j] = weight;
    all.constraints.push_back({weights, limit.at_most});
  }
  const Polytope rows(all, Vector::Zero(size), Vector::Ones(size));
  QuadraticProgram program =
      QuadraticProgram::Projection(rows.normals, rows.bounds);
  program.gradient.setConstant(size, 1 / kPull);
  program.gradient.head(plans) =
      prices_.replicate(game->size(), 1) / prices_[0] / kPull;
  const QuadraticProgram::Solution solution = program.Solve();
  if (!solution.is_feasible) Insist(Failure("no plans fit"));
  return ToList(solution.point.head(plans));
}

double TariffGame::TwinsDiffer(const Profile& profile) const {
  double difference = 0;
  for (int i = 0; i < game->size(); i += 2) {
    difference = std::max(difference,
                          MaxNorm(ToVector(game->players[i].In(profile)) -
                                  ToVector(game->players[i + 1].In(profile))));
  }
  return difference;
}

}  // namespace nashd
