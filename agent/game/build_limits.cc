#include "agent/game/build_limits.h"

#include <numeric>
#include <set>
#include <tuple>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "agent/base/text.h"
#include "agent/game/build_topology.h"
#include "agent/game/fault.h"
#include "agent/game/market.h"
#include "agent/game/variable.h"

namespace nashd {
namespace {

constexpr size_t kMaxLimitRows = 25'000, kMaxLimitTerms = 20'000'000;
// No working set can leave these out of the dense system.
constexpr size_t kMaxEqualities = 1000;
// The search for actions within all limits works on a dense matrix of rows by
// components. With so few entries it is quick in any game; with so few rows,
// it is worth the wait outside a crowd, whose members all build the game.
constexpr size_t kQuickEntries = 100'000;
constexpr size_t kFewRows = 200, kMostEntriesOfFewRows = 20'000'000;
// Relative to a limit's terms.
constexpr double kRounding = 1e-9;

constexpr char kLacksTotal[] =
    "'players' says whose actions make up total, but the constraint does not "
    "use total; write it as in \"total <= 40\", or leave 'players' out";

// A list of `size` finite numbers, or one for all.
absl::StatusOr<std::vector<double>> Broadcast(absl::Span<const double> given,
                                              int size, const std::string& key,
                                              const std::string& what) {
  if (given.size() != 1 && given.size() != size) {
    return FaultAt(key, what, " has ", given.size(), " entries for ", size,
                   " components");
  }
  std::vector<double> values(given.begin(), given.end());
  if (!std::ranges::all_of(values, [](double value) {
        return std::abs(value) <= kMaxMagnitude;
      })) {
    return FaultAt(key, what, " must be finite and within 1e100 of zero");
  }
  values.resize(size, values[0]);
  return values;
}

// The `at_most` of each of `lowers` is a lower bound so far.
void AddRows(std::vector<Limit> uppers, std::vector<Limit> lowers, Game& game) {
  for (size_t k = 0; k < lowers.size(); ++k) {
    Limit& lower = lowers[k];
    lower.is_lower = true;
    if (uppers.size() == lowers.size() && uppers[k].terms == lower.terms &&
        !uppers[k].is_equality) {
      lower.upper_row = game.limits.size() + k;
      uppers[k].is_equality = uppers[k].at_most == lower.at_most;
    }
    for (auto& [j, weight] : lower.terms) weight = -weight;
    lower.at_most = -lower.at_most + 0.0;
  }
  std::erase_if(lowers, [&](const Limit& lower) {
    return lower.upper_row &&
           uppers[*lower.upper_row - game.limits.size()].is_equality;
  });
  std::ranges::move(uppers, std::back_inserter(game.limits));
  std::ranges::move(lowers, std::back_inserter(game.limits));
}

absl::Status AddWeighted(const v1::Limit& spec, const std::string& key,
                         Game& game) {
  const std::string what = absl::StrCat("limit '", spec.name(), "'");
  std::map<int, double> terms;
  for (const v1::Limit::Term& term : spec.terms()) {
    const Player& player = game.players[game.index_of.at(term.player())];
    ASSIGN_OR_RETURN(
        const auto weights,
        Broadcast(term.weights(), player.set.size(), key,
                  absl::StrCat(what, ": the term of '", player.name, "'")));
    for (int k = 0; k < player.set.size(); ++k) {
      if (weights[k] != 0) terms[player.offset + k] += weights[k];
    }
  }
  std::vector<Limit> uppers, lowers;
  if (!spec.has_at_least() || !spec.at_most().empty()) {
    ASSIGN_OR_RETURN(const auto bound,
                     Broadcast(spec.at_most(), 1, key, what + ": at_most"));
    uppers.push_back({spec.name(), {terms.begin(), terms.end()}, bound[0]});
  }
  if (spec.has_at_least()) {
    ASSIGN_OR_RETURN(const auto bound,
                     Broadcast({spec.at_least()}, 1, key, what + ": at_least"));
    lowers.push_back({spec.name(), {terms.begin(), terms.end()}, bound[0]});
  }
  AddRows(std::move(uppers), std::move(lowers), game);
  return absl::OkStatus();
}

// Those whose actions make up the limit's totals, in the game's order.
std::vector<const Player*> SummedPlayers(const v1::Limit& spec,
                                         const Game& game) {
  std::vector<const Player*> summed;
  for (const std::string& name : spec.players())
    summed.push_back(&game.players[game.index_of.at(name)]);
  std::ranges::sort(summed, {}, &Player::offset);
  if (spec.players().empty()) {
    for (const Player& player : game.players) summed.push_back(&player);
  }
  return summed;
}

// The size of the longest of their vectors; 0 if all have scalars.
absl::StatusOr<int> LongestSummed(const v1::Limit& spec, const Game& game) {
  const std::vector<const Player*> summed = SummedPlayers(spec, game);
  int longest = 0;
  for (const Player* player : summed) {
    if (player->is_vector != summed[0]->is_vector) {
      return BadInput("a total cannot add vectors and single numbers, as of '",
                      summed[0]->name, "' and '", player->name,
                      "'; list one kind under 'players', and name the others "
                      "in the constraint");
    }
    if (player->is_vector) longest = std::max(longest, player->set.size());
  }
  return longest;
}

absl::StatusOr<std::vector<LinearComparison>> ReadConstraint(
    const v1::Limit& spec, Game& game) {
  ParameterMap parameters;
  for (const v1::Limit::Parameter& given : spec.parameters()) {
    if (given.values().empty()) continue;
    parameters[given.name()] = {{given.values().begin(), given.values().end()},
                                given.is_list()};
  }
  ASSIGN_OR_RETURN(const Syntax syntax, Syntax::Parse(spec.constraint()));
  const Scope scope{.game = &game, .parameters = parameters};
  // For this formula, `total` takes its shape from the players that it sums.
  const absl::Cleanup restore = [&game, longest = game.longest_vector] {
    game.longest_vector = longest;
  };
  std::vector<bool> is_summed;
  if (!spec.players().empty()) {
    ASSIGN_OR_RETURN(game.longest_vector, LongestSummed(spec, game));
    is_summed.resize(game.profile_size, false);
    for (const Player* player : SummedPlayers(spec, game))
      std::fill_n(is_summed.begin() + player->offset, player->set.size(), true);
  }
  std::vector<Variable> variables;
  auto comparisons = Linearize(
      syntax, Variable::Lookup(syntax, scope, variables),
      [&](int name, int component) {
        Terms terms = variables[name].TermsAt(game, component);
        if (variables[name].kind == Variable::Kind::kTotal &&
            !is_summed.empty())
          std::erase_if(terms,
                        [&](auto& term) { return !is_summed[term.first]; });
        return Affine{std::move(terms)};
      },
      "cover it with several linear limits, or put it into the costs as a "
      "penalty");
  // A parameter may have taken the name.
  if (comparisons.ok() && !is_summed.empty() &&
      std::ranges::count(variables, Variable::Kind::kTotal, &Variable::kind) ==
          0)
    return BadInput(kLacksTotal);
  return comparisons;
}

absl::Status AddConstraint(const v1::Limit& spec, const std::string& key,
                           Game& game) {
  auto comparisons = ReadConstraint(spec, game);
  if (!comparisons.ok()) {
    return FaultAt(key + ".constraint", "limit '", spec.name(),
                   "': ", comparisons.status().message());
  }
  std::vector<Limit> uppers, lowers;
  for (auto& [operation, rows] : *comparisons) {
    // The first comparison of a chain has its subject on the right.
    const bool is_reversed =
        comparisons->size() > 1 && &rows == &comparisons->front().rows;
    const double sign = is_reversed ? -1 : 1;
    const bool is_upper = (operation == Operation::kAtMost) != is_reversed;
    for (auto& [terms, constant] : rows) {
      for (auto& [j, weight] : terms) weight *= sign;
      (is_upper || operation == Operation::kEqual ? uppers : lowers)
          .push_back({spec.name(), std::move(terms), -sign * constant + 0.0,
                      rows.size() > 1, operation == Operation::kEqual});
    }
  }
  AddRows(std::move(uppers), std::move(lowers), game);
  return absl::OkStatus();
}

absl::Status AddTotals(const v1::Limit& spec, const std::string& key,
                       Game& game) {
  const std::vector<const Player*> summed = SummedPlayers(spec, game);
  const int size = summed[0]->set.size();
  for (const Player* player : summed) {
    if (player->set.size() != size) {
      return FaultAt(key, "limit '", spec.name(),
                     "': total_at_most needs actions of one size, but '",
                     player->name, "' differs from '", summed[0]->name,
                     "'; use terms");
    }
  }
  ASSIGN_OR_RETURN(
      const auto bounds,
      Broadcast(spec.at_most(), size, key,
                absl::StrCat("limit '", spec.name(), "': total_at_most")));
  for (int k = 0; k < size; ++k) {
    Limit& row = game.limits.emplace_back(
        Limit{spec.name(), {}, bounds[k], summed[0]->is_vector});
    row.terms.reserve(summed.size());
    for (const Player* player : summed)
      row.terms.emplace_back(player->offset + k, 1);
  }
  return absl::OkStatus();
}

// An action of 0 is rounded as coarsely as those nearby in its range. A
// generous range must not excuse an excess, though.
void SetLeastSizes(Game& game) {
  constexpr double kPartOfRange = 0.01, kMostPerTerm = 0.1;
  std::vector<double> sizes;
  for (const Player& player : game.players) {
    for (int j = 0; j < player.set.size(); ++j)
      sizes.push_back(
          std::min(kPartOfRange * player.set.range(j), kMostPerTerm));
  }
  for (Limit& row : game.limits) {
    for (const auto& [j, weight] : row.terms)
      row.least_size += std::abs(weight) * sizes[j];
  }
}

absl::Status CannotBeMet(int limit, const std::string& excess) {
  return FaultAt(
      ItemKey("limits", limit),
      "the limits cannot be met: the actions that come closest still exceed ",
      excess, "; loosen a limit or widen the action sets");
}

absl::Status CheckFeasible(const v1::Game& spec, const Game& game) {
  const Profile best = NearestWithinLimits(game, game.Start());
  int limit = 0;
  for (const Limit& row : game.limits) {
    while (spec.limits(limit).name() != row.name) ++limit;
    if (!row.IsMet(best, kRounding))
      return CannotBeMet(limit, DescribeExcess(game.limits, best));
  }
  return absl::OkStatus();
}

// A clearing finds out by itself if the limits leave no way. Bids do not.
bool ShouldCheckAllAtOnce(const v1::Game& spec, const Game& game) {
  const size_t entries = game.limits.size() * game.profile_size;
  if (entries <= kQuickEntries) return true;
  if (spec.coupling() == v1::Game::COUPLING_TOTAL) return false;
  return (game.limits.size() <= kFewRows && entries <= kMostEntriesOfFewRows) ||
         std::ranges::all_of(game.players, &ActionSet::IsInterval,
                             &Player::set);
}

// For games that are too large for that: each row alone, against the bounds.
absl::Status CheckEachRow(const v1::Game& spec, const Game& game) {
  Profile min, max, best(game.profile_size);
  for (const Player& player : game.players) {
    min.insert(min.end(), player.set.min.begin(), player.set.min.end());
    max.insert(max.end(), player.set.max.begin(), player.set.max.end());
  }
  int limit = 0;
  for (const Limit& row : game.limits) {
    while (spec.limits(limit).name() != row.name) ++limit;
    for (const auto& [j, weight] : row.terms)
      best[j] = weight > 0 ? min[j] : max[j];
    if (row.Slack(best) < 0 && !row.IsMet(best, kRounding))
      return CannotBeMet(limit, DescribeExcess({&row, 1}, best));
  }
  return absl::OkStatus();
}

// The least weighted sum of an action within the bounds and `sum` of `set`.
double LeastUse(const ActionSet& set, absl::Span<const double> weights) {
  std::vector<int> order(set.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int j) { return weights[j]; });
  double use = 0, left = set.sum.value_or(0) -
                         std::accumulate(set.min.begin(), set.min.end(), 0.0);
  for (const int j : order) {
    const double rise = set.sum          ? std::clamp(left, 0.0, set.range(j))
                        : weights[j] < 0 ? set.range(j)
                                         : 0;
    left -= rise;
    use += weights[j] * (set.min[j] + rise);
  }
  return use;
}

// Adds up the rows on each side of each limit. That finds a section which is
// too small for the energy behind it, where a clearing would take in all its
// rows and many more before giving up.
absl::Status CheckEachLimit(const v1::Game& spec, const Game& game) {
  std::vector<int> owners;
  for (int i = 0; i < game.size(); ++i)
    owners.insert(owners.end(), game.players[i].set.size(), i);
  Profile weights(game.profile_size, 0);
  std::vector<bool> is_user(game.size(), false);
  int limit = 0;
  for (auto row = game.limits.begin(); row != game.limits.end();) {
    const auto first = row;
    while (spec.limits(limit).name() != first->name) ++limit;
    std::vector<int> users;
    double excess = 0, magnitude = 0;
    for (; row != game.limits.end() && row->name == first->name &&
           row->is_lower == first->is_lower;
         ++row) {
      excess -= row->at_most;
      magnitude += std::abs(row->at_most) + row->least_size;
      for (const auto& [j, weight] : row->terms) {
        if (!is_user[owners[j]]) users.push_back(owners[j]);
        is_user[owners[j]] = true;
        weights[j] += weight;
      }
    }
    for (const int user : users) {
      const Player& player = game.players[user];
      const double use = LeastUse(player.set, player.In(weights));
      excess += use;
      magnitude += std::abs(use);
      std::ranges::fill(player.MutableIn(weights), 0);
      is_user[user] = false;
    }
    if (excess > kRounding * magnitude) {
      return CannotBeMet(limit, absl::StrCat("'", first->name, "' by ", excess,
                                             " in all its rows together"));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckSummedPlayers(const v1::Limit& limit, const std::string& key,
                                const Game& game) {
  if (limit.players().empty()) return absl::OkStatus();
  const std::string what = absl::StrCat("limit '", limit.name(), "': ");
  if (!limit.terms().empty()) {
    return FaultAt(key, what,
                   "'terms' names its own players; 'players' goes with "
                   "'constraint' or 'total_at_most'");
  }
  std::vector<bool> is_named(game.size(), false);
  for (const std::string& name : limit.players()) {
    ASSIGN_OR_RETURN(const int player, FindPlayer(game, name, key));
    if (is_named[player])
      return FaultAt(key, what, "'players' names '", name, "' twice");
    is_named[player] = true;
  }
  if (limit.constraint().empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Syntax syntax, Syntax::Parse(limit.constraint()));
  return std::ranges::any_of(StemsIn({syntax}),
                             [](const std::string& stem) {
                               return absl::EqualsIgnoreCase(stem, "total");
                             })
             ? absl::OkStatus()
             : FaultAt(key, what, kLacksTotal);
}

}  // namespace

std::string DescribeExcess(absl::Span<const Limit> limits,
                           absl::Span<const double> profile) {
  std::vector<std::string> broken;
  double excess = 0;
  for (size_t k = 0; k < limits.size(); ++k) {
    const Limit& row = limits[k];
    if (!row.IsMet(profile, kRounding))
      excess = std::max(excess, row.Excess(profile));
    if (excess > 0 &&
        (k + 1 == limits.size() || limits[k + 1].name != row.name))
      broken.push_back(
          absl::StrCat("'", row.name, "' by ", std::exchange(excess, 0)));
  }
  return ShortList(broken);
}

absl::Status CheckLimitNames(const v1::Game& spec, const Game& game) {
  if (!spec.limits().empty() && game.method == MethodName::kConsensus) {
    return FaultAt("limits",
                   "method consensus cannot handle limits; use best-reply");
  }
  std::set<std::string> names;
  for (int k = 0; k < spec.limits_size(); ++k) {
    const v1::Limit& limit = spec.limits(k);
    const std::string key = ItemKey("limits", k);
    if (limit.name().empty() || Printable(limit.name(), 100) != limit.name()) {
      return FaultAt(key,
                     "a limit needs a name of up to 100 bytes of plain text");
    }
    if (!names.insert(limit.name()).second) {
      return FaultAt(key, "two limits are named '", limit.name(), "'");
    }
    if (const auto syntax = Syntax::Parse(limit.constraint());
        !limit.constraint().empty() && !syntax.ok()) {
      return FaultAt(key + ".constraint", "limit '", limit.name(),
                     "': ", syntax.status().message());
    }
    for (const v1::Limit::Term& term : limit.terms()) {
      RETURN_IF_ERROR(FindPlayer(game, term.player(), key + ".terms").status());
    }
    RETURN_IF_ERROR(CheckSummedPlayers(limit, key + ".players", game));
  }
  return absl::OkStatus();
}

absl::Status AddLimits(const v1::Game& spec, Game& game) {
  RETURN_IF_ERROR(CheckLimitNames(spec, game));
  size_t rows = 0, terms = 0, equalities = 0;
  for (int k = 0; k < spec.limits_size(); ++k) {
    const v1::Limit& limit = spec.limits(k);
    const std::string key = ItemKey("limits", k);
    RETURN_IF_ERROR(!limit.constraint().empty()
                        ? AddConstraint(limit, key, game)
                    : limit.terms().empty() ? AddTotals(limit, key, game)
                                            : AddWeighted(limit, key, game));
    for (; rows < game.limits.size(); ++rows) {
      terms += game.limits[rows].terms.size();
      equalities += game.limits[rows].is_equality ? 1 : 0;
    }
    for (const auto& [count, most, what] :
         {std::tuple(rows, kMaxLimitRows, " rows"),
          std::tuple(terms, kMaxLimitTerms, " terms"),
          std::tuple(equalities, kMaxEqualities,
                     " rows that are equalities")}) {
      if (count > most)
        return FaultAt(key, "the shared limits exceed the limit of ", most,
                       what);
    }
  }
  SetLeastSizes(game);
  if (ShouldCheckAllAtOnce(spec, game)) return CheckFeasible(spec, game);
  RETURN_IF_ERROR(CheckEachRow(spec, game));
  return rows > kFewRows ? CheckEachLimit(spec, game) : absl::OkStatus();
}

}  // namespace nashd
