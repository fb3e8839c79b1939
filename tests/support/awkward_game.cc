#include "tests/support/awkward_game.h"

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "agent/base/text.h"
#include "agent/numeric/random.h"
#include "agent/numeric/undefined.h"
#include "tests/support/brute_force.h"

namespace nashd {
namespace {

// A hundred times the tolerance, since stakes are rough.
constexpr double kExcusedGap = 1e-4;

class Dice {
 public:
  explicit Dice(uint64_t seed) : random_(seed, 12) {}

  double Between(double low, double high) {
    return std::lerp(low, high, random_.Uniform());
  }
  double Magnitude(double least, double most) {
    return std::pow(10, Between(least, most));
  }
  int Below(int count) { return random_.Below(count); }
  std::vector<double> Each(int count, double low, double high) {
    std::vector<double> values(count);
    for (double& value : values) value = Between(low, high);
    return values;
  }

 private:
  Random random_;
};

// A game whose actions and costs that matter are of about size 1.
struct Draft {
  int players = 2, size = 1;
  // The least upper bound that makes sense.
  double top = 10;
  bool allows_negative = false;
  CostFunction cost;
  std::string limits;
};

double Sum(const Profile& x) {
  return std::accumulate(x.begin(), x.end(), 0.0);
}
double Squared(double value) { return value * value; }

// Each player wishes for an action of its own, and a price rises with the
// total.
Draft Bowls(Dice& dice) {
  const int players = 2 + dice.Below(3);
  return {.players = players,
          .allows_negative = true,
          .cost = [wishes = dice.Each(players, 1, 5),
                   slope = dice.Between(0.05, 0.4)](int i, const Profile& x) {
            return Squared(x[i] - wishes[i]) + slope * (Sum(x) - x[i]) * x[i];
          }};
}

// Adds `term(player, profile)` to bowls.
Draft BowlsPlus(Dice& dice, const CostFunction& term) {
  Draft draft = Bowls(dice);
  draft.cost = [bowls = draft.cost, term](int i, const Profile& x) {
    return bowls(i, x) + term(i, x);
  };
  return draft;
}

Draft Kinks(Dice& dice) {
  return BowlsPlus(dice, [at = dice.Between(0, 4), rate = dice.Between(0, 5)](
                             int i, const Profile& x) {
    return rate * std::abs(x[i] - at);
  });
}

Draft Penalty(Dice& dice) {
  const double low = dice.Between(0, 3), high = low + dice.Magnitude(-2, 0.5),
               weight = dice.Magnitude(3, 12), power = 1 + dice.Below(2);
  const bool is_shared = dice.Below(3) == 0;
  return BowlsPlus(dice, [=](int i, const Profile& x) {
    const double excess =
        is_shared ? Sum(x) - 2 * high : std::max(low - x[i], x[i] - high);
    return weight * std::pow(std::max(excess, 0.0), power);
  });
}

Draft Pole(Dice& dice) {
  return {.cost = [rates = dice.Each(2, 0.05, 0.1),
                   cross = dice.Between(0.3, 0.6),
                   clip = dice.Magnitude(-8, -3)](int i, const Profile& x) {
    const double sold =
        25 / std::pow(std::max(x[i] - cross * x[1 - i], clip), 1.1);
    return (rates[i] * std::pow(sold, 1.9) - x[i] * sold) / 20;
  }};
}

Draft Logit(Dice& dice) {
  const int players = 2 + dice.Below(2);
  return {.players = players,
          .cost = [qualities = dice.Each(players, 1.5, 3),
                   blur = dice.Between(0.15, 1)](int i, const Profile& x) {
            double appeal = 1;
            for (size_t k = 0; k < x.size(); ++k)
              appeal += std::exp((qualities[k] - x[k]) / blur);
            return (1 - x[i]) * std::exp((qualities[i] - x[i]) / blur) / appeal;
          }};
}

Draft Contest(Dice& dice) {
  const int players = 2 + dice.Below(3);
  return {.players = players,
          .cost = [prizes = dice.Each(players, 5, 8)](int i, const Profile& x) {
            return x[i] - prizes[i] * x[i] / Sum(x);
          }};
}

// The cheaper seller sells all it can, and the other serves the rest.
Draft Sellers(Dice& dice) {
  return {
      .top = 1,
      .cost = [capacities = dice.Each(2, 0.1, 0.45)](int i, const Profile& x) {
        const double demand = 1 - x[i],
                     rest = std::max(0.0, demand - capacities[1 - i]);
        const double sold = x[i] < x[1 - i]   ? demand
                            : x[i] > x[1 - i] ? rest
                                              : std::max(demand / 2, rest);
        return -10 * x[i] * std::clamp(sold, 0.0, capacities[i]);
      }};
}

// For keeping near zero, or near the next player.
Draft Rebate(Dice& dice) {
  const double width = dice.Magnitude(-1, 0), depth = dice.Between(1, 20);
  const bool follows = dice.Below(2) == 0;
  return BowlsPlus(dice, [=](int i, const Profile& x) {
    const double mark = follows ? x[(i + 1) % x.size()] : 0;
    return -depth * std::exp(-Squared((x[i] - mark) / width));
  });
}

Draft Steps(Dice& dice) {
  Draft draft = Bowls(dice);
  if (dice.Below(2) == 0) {
    draft.cost = [wishes = dice.Each(draft.players, 2, 9)](int i,
                                                           const Profile& x) {
      return Squared(std::round(x[i]) - std::round(wishes[i])) +
             std::round(x[i]) * std::round(x[(i + 1) % x.size()] / 4);
    };
    return draft;
  }
  draft.cost = [bowls = draft.cost, unit = dice.Between(0.2, 1)](int i,
                                                                 Profile x) {
    for (double& value : x) value = unit * std::floor(value / unit);
    return bowls(i, x);
  };
  return draft;
}

// Whether a simulator that fails for this share of all inputs does for these.
bool FailsAt(const Profile& x, double share) {
  uint64_t bits = 0;
  for (const double value : x)
    bits = 31 * bits + std::bit_cast<uint64_t>(value);
  return Random(bits).Uniform() < share;
}

Draft Holes(Dice& dice) {
  const double edge = dice.Between(1, 4), width = dice.Magnitude(-2, 0.3);
  return BowlsPlus(dice, [=, form = dice.Below(5)](int i, const Profile& x) {
    const bool fails = form == 0   ? x[i] > edge
                       : form == 1 ? x[i] < edge
                       : form == 2 ? std::abs(x[i] - edge) < width
                       : form == 3 ? x[i] < 1 + x[(i + 1) % x.size()] / 2
                                   : FailsAt(x, 0.05);
    return fails ? kUndefined : 0;
  });
}

// Chargers that take nothing or at least 1, on a cable.
Draft OnOrOff(Dice& dice) {
  const int players = 2 + dice.Below(3);
  return {.players = players,
          .top = 3,
          .cost =
              [wishes = dice.Each(players, 0.3, 3),
               weight = dice.Magnitude(1, 9)](int i, const Profile& x) {
                return Squared(x[i] - wishes[i]) +
                       weight * std::max(0.0, std::min(x[i], 1 - x[i]));
              },
          .limits = absl::StrCat("limits: [{name: cable, total_at_most: ",
                                 dice.Between(1, 2 * players), "}]")};
}

// Two players of two components; `term` gets those of one.
Draft Pairs(Dice& dice, const std::function<double(double, double)>& term) {
  return {.size = 2,
          .cost = [term, wishes = dice.Each(4, 1, 5)](int i, const Profile& x) {
            const int own = 2 * i, other = 2 - own;
            return Squared(x[own] - wishes[own]) +
                   Squared(x[own + 1] - wishes[own + 1]) +
                   0.3 * (x[own] * x[other] + x[own + 1] * x[other + 1]) +
                   term(x[own], x[own + 1]);
          }};
}

Draft VectorPenalty(Dice& dice) {
  const double total = dice.Between(2, 6), weight = dice.Magnitude(2, 8),
               power = 1 + dice.Below(2);
  const bool is_equality = dice.Below(2) == 0;
  return Pairs(dice, [=](double a, double b) {
    const double excess = a + b - total;
    return weight *
           std::pow(is_equality ? std::abs(excess) : std::max(excess, 0.0),
                    power);
  });
}

Draft VectorHoles(Dice& dice) {
  return Pairs(dice, [edge = dice.Between(4, 12), form = dice.Below(3)](
                         double a, double b) {
    if (form == 0) return a + 2 * b > edge ? kUndefined : 0;
    if (form == 1) return FailsAt({a, b}, 0.05) ? kUndefined : 0;
    return a > 0 && b > 0 ? -0.3 * std::log(a * b) : kUndefined;
  });
}

// Two sellers of two products each.
Draft VectorLogit(Dice& dice) {
  return {.size = 2,
          .cost = [qualities = dice.Each(4, 1.5, 3)](int i, const Profile& x) {
            double appeal = 1, margin = 0;
            for (int k = 0; k < 4; ++k) {
              const double own = std::exp((qualities[k] - x[k]) / 0.5);
              appeal += own;
              if (k / 2 == i) margin += (x[k] - 1) * own;
            }
            return -margin / appeal;
          }};
}

const std::map<std::string, Draft (*)(Dice&)>& Drafters() {
  static const std::map<std::string, Draft (*)(Dice&)> kDrafters = {
      {"Kinks", Kinks},
      {"Penalty", Penalty},
      {"Pole", Pole},
      {"Logit", Logit},
      {"Contest", Contest},
      {"Sellers", Sellers},
      {"Rebate", Rebate},
      {"Steps", Steps},
      {"Holes", Holes},
      {"OnOrOff", OnOrOff},
      {"VectorPenalty", VectorPenalty},
      {"VectorHoles", VectorHoles},
      {"VectorLogit", VectorLogit}};
  return kDrafters;
}

}  // namespace

std::vector<std::string> AwkwardGame::Kinds() {
  std::vector<std::string> kinds;
  for (const auto& [kind, drafter] : Drafters()) kinds.push_back(kind);
  return kinds;
}

std::vector<std::string> AwkwardGame::KindsOfCrowd() {
  return {"Contest", "Kinks",       "OnOrOff",      "Penalty",
          "Pole",    "VectorHoles", "VectorPenalty"};
}

AwkwardGame::AwkwardGame(const std::string& kind, uint64_t seed,
                         bool is_crowd) {
  Dice dice(seed);
  const Draft draft = Drafters().at(kind)(dice);
  const double top = std::max(draft.top, dice.Magnitude(0, 9));
  const double bottom = draft.allows_negative && dice.Below(3) == 0 ? -top : 0;
  game = GameFrom(absl::StrCat(
      "players: [{name: 'p{i}', count: ", draft.players,
      ", action: {min: ", ExactText(bottom), ", max: ", ExactText(top),
      draft.size > 1 ? absl::StrCat(", size: ", draft.size) : "", "}}]\nseed: ",
      seed, is_crowd ? "\ncoupling: total\n" : "\n", draft.limits));
  std::vector<double> offsets;
  for (int i = 0; i < draft.players; ++i) {
    // Prices need one unit for all.
    stakes.push_back(i > 0 && !draft.limits.empty()
                         ? stakes[0]
                         : std::pow(10, dice.Below(10) - 4));
    offsets.push_back(dice.Below(2) == 0 ? 0 : dice.Below(200) - 100);
  }
  cost = [plain = draft.cost, units = stakes, offsets](int i,
                                                       const Profile& x) {
    const double value = units[i] * (offsets[i] + plain(i, x));
    return std::isfinite(value) ? value : kUndefined;
  };
}

double AwkwardGame::TrueGap(const Solution& solution, int player) const {
  const Player& self = game->players[player];
  const std::vector<double> prices =
      Seat(game, player).PricePerComponent(solution.players[player].prices);
  Profile x = solution.actions;
  const double now = cost(player, x);
  const std::function<double(int)> least_from = [&](int component) {
    if (component == self.set.size()) return cost(player, x);
    const int j = self.offset + component;
    const double low = self.set.min[component], high = self.set.max[component];
    std::vector<double> marks = {0, solution.actions[j]};
    if (self.set.size() == 1) {
      marks.insert(marks.end(), {low, high});
      marks.insert(marks.end(), solution.actions.begin(),
                   solution.actions.end());
    }
    return BruteMinimum(
        [&](double value) {
          x[j] = value;
          return least_from(component + 1) +
                 prices[component] * (value - solution.actions[j]);
        },
        low, high, marks, self.set.size() == 1 ? 1000 : 25);
  };
  return now - least_from(0);
}

bool AwkwardGame::IsWrong(const Solution& solution) const {
  for (int i = 0; i < game->size(); ++i) {
    if (!(TrueGap(solution, i) <= kExcusedGap * stakes[i])) return true;
  }
  for (size_t row = 0; row < game->limits.size(); ++row) {
    const double slack = game->limits[row].Slack(solution.actions);
    if (slack < -1e-8 ||
        slack * solution.players[0].prices[row] > kExcusedGap * stakes[0])
      return true;
  }
  return false;
}

}  // namespace nashd
