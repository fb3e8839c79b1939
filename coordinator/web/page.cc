#include "coordinator/web/page.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "agent/base/text.h"
#include "coordinator/result/summary.h"

namespace nashd {

extern const char kPageTemplate[];

namespace {

using Json = nlohmann::json;

constexpr size_t kMostSeries = 200, kMostPoints = 8000, kMostRounds = 300;
// More schedules than this are shown by their total and their spread.
constexpr int kMostSchedules = 40;

Json OrNull(bool is_present, double value) {
  return is_present ? Json(value) : Json();
}

// Six digits are plenty for a chart, and a third of the text.
Json Short(double value) {
  return absl::SimpleAtod(absl::StrCat(value), &value) ? Json(value) : Json();
}

Json PlayerView(const v1::AgentStatus& player, const v1::GameStatus& game,
                bool with_schedule) {
  std::string state = StateName(player.state());
  if (player.state() == v1::STATE_FAILED && player.failure().empty())
    state = "stopped";
  if (!game.held_up_by().empty() && !player.waiting_for().empty())
    state = "waiting";
  if (std::ranges::count(game.held_up_by(), player.player()) > 0)
    state = "holding";
  if (player.has_live() && !player.live()) state = "lost";
  if (player.absent()) state = "absent";
  // What follows the first line may quote the backend's source.
  std::string trouble = player.failure().substr(0, player.failure().find('\n'));
  // That may quote the player's formula.
  if (!player.entry_problem().empty())
    absl::StrAppend(
        &trouble, trouble.empty() ? "" : "\n",
        "Its file is not played as it stands; its status says why.");
  const v1::AgentStatus::Counters& counters = player.counters();
  const Action action(player.action().begin(), player.action().end());
  return {{"name", player.player()},
          {"state", state},
          {"activity", Activity(player)},
          {"action", with_schedule || action.size() == 1 ? action : Action()},
          {"size", action.size()},
          {"sum", std::accumulate(action.begin(), action.end(), 0.0)},
          {"cost", OrNull(player.has_cost(), player.cost())},
          {"gap", OrNull(player.has_gap(), player.gap())},
          {"gapBound", OrNull(player.has_gap_bound(), player.gap_bound())},
          {"gapUncertainty",
           OrNull(player.has_gap_uncertainty(), player.gap_uncertainty())},
          {"measurements", player.measurements()},
          {"latency",
           OrNull(counters.backend_requests() > 0,
                  counters.backend_seconds() / counters.backend_requests())},
          {"undelivered", player.undelivered() && player.has_live()},
          {"failure", trouble}};
}

// By component: the total, and the quartiles with both extremes. Null for few
// schedules.
Json SpreadView(const v1::GameStatus& status) {
  std::vector<std::vector<double>> components;
  for (const v1::AgentStatus& player : status.players()) {
    if (player.action_size() < 2) continue;
    components.resize(
        std::max<size_t>(components.size(), player.action_size()));
    for (int j = 0; j < player.action_size(); ++j)
      components[j].push_back(player.action(j));
  }
  if (components.empty() || components[0].size() <= kMostSchedules) return {};
  Json view;
  for (std::vector<double>& values : components) {
    std::ranges::sort(values);
    view["total"].push_back(
        Short(std::accumulate(values.begin(), values.end(), 0.0)));
    Json& quantiles = view["quantiles"].emplace_back();
    for (size_t quarter = 0; quarter <= 4; ++quarter)
      quantiles.push_back(Short(values[(values.size() - 1) * quarter / 4]));
  }
  return view;
}

// Of the first players that have parts, as many as keep the view small.
Json PartsView(const v1::GameStatus& status) {
  Json shown = Json::array();
  size_t points = 0, count = 0;
  for (const v1::AgentStatus& player : status.players()) {
    if (player.parts().empty()) continue;
    ++count;
    if (points >= kMostPoints) continue;
    Json parts = Json::array(), net = Json::array();
    for (const auto& [name, values] : PartsOf(player)) {
      Json brief = Json::array();
      for (const double value : values) brief.push_back(Short(value));
      points += values.size();
      parts.push_back({{"name", name}, {"values", std::move(brief)}});
    }
    for (const double value : player.action()) net.push_back(Short(value));
    shown.push_back({{"name", player.player()},
                     {"parts", std::move(parts)},
                     {"net", std::move(net)}});
  }
  return {{"shown", std::move(shown)}, {"count", count}};
}

// Evenly from the rounds on record, which favours the early ones. Always with
// the last, and with the rare rounds in which `consensus` measures gaps.
std::vector<uint32_t> ChooseRounds(const v1::GameStatus& status, size_t most) {
  const auto& history =
      std::max_element(
          status.players().begin(), status.players().end(),
          [](auto& a, auto& b) { return a.history_size() < b.history_size(); })
          ->history();
  const int stride = history.size() / static_cast<int>(most) + 1;
  const bool are_gaps_rare =
      std::ranges::count_if(history, &v1::HistoryPoint::has_gap) < 50;
  std::vector<uint32_t> rounds;
  for (int k = 0; k < history.size(); ++k) {
    if (k % stride == 0 || k + 1 == history.size() ||
        (are_gaps_rare && history[k].has_gap())) {
      rounds.push_back(history[k].round());
    }
  }
  return rounds;
}

Json HistoryView(const v1::GameStatus& status) {
  size_t components = 0;
  for (const v1::AgentStatus& player : status.players())
    components += player.action_size();
  std::vector<uint32_t> rounds;
  if (components > 0)
    rounds = ChooseRounds(
        status,
        std::min(kMostRounds, kMostPoints / std::min(components, kMostSeries)));
  std::vector<Json> gaps(rounds.size()), disagreements(rounds.size());
  Json actions = Json::array();
  size_t component = 0;
  for (int i = 0; i < status.players_size(); ++i) {
    const v1::AgentStatus& player = status.players(i);
    std::vector<const v1::HistoryPoint*> points;
    for (size_t k = 0; k < rounds.size(); ++k) {
      const auto found = std::ranges::lower_bound(player.history(), rounds[k],
                                                  {}, &v1::HistoryPoint::round);
      const bool is_there =
          found != player.history().end() && found->round() == rounds[k];
      const v1::HistoryPoint& point = *points.emplace_back(
          is_there ? &*found : &v1::HistoryPoint::default_instance());
      // Null is less than any number.
      gaps[k] = std::max(gaps[k], OrNull(point.has_gap(), point.gap()));
      disagreements[k] =
          std::max(disagreements[k],
                   OrNull(point.has_disagreement(), point.disagreement()));
    }
    for (int j = 0; j < player.action_size(); ++j) {
      if (component++ % ((components - 1) / kMostSeries + 1) != 0) continue;
      Json values = Json::array();
      for (const v1::HistoryPoint* point : points)
        values.push_back(j < point->action_size() ? Short(point->action(j))
                                                  : Json());
      actions.push_back(
          {{"player", i}, {"component", j}, {"values", std::move(values)}});
    }
  }
  return {{"rounds", rounds},
          {"gap", gaps},
          {"disagreement", disagreements},
          {"actions", std::move(actions)}};
}

bool IsOnTotal(const Limit& row, const Game& game) {
  return row.is_per_component && std::ssize(row.terms) == game.size() &&
         std::ranges::all_of(row.terms, [&](const Limit::Term& term) {
           return term.second == (row.is_lower ? -1 : 1);
         });
}

Json LimitsView(const v1::GameStatus& status, const Game& game) {
  Json rows = Json::array();
  Profile profile;
  for (const v1::AgentStatus& player : status.players())
    profile.insert(profile.end(), player.action().begin(),
                   player.action().end());
  profile.resize(game.profile_size);
  // By row of the game's limits.
  std::vector<size_t> entries;
  for (const v1::LimitStatus& limit : status.limits()) {
    for (int k = 0; entries.size() < game.limits.size() &&
                    game.limits[entries.size()].name == limit.name();
         ++k) {
      const Limit& row = game.limits[entries.size()];
      const double sign = row.is_lower ? -1 : 1,
                   bound = sign * row.at_most + 0.0;
      entries.push_back(row.upper_row ? entries[*row.upper_row] : rows.size());
      if (row.upper_row) {
        rows[entries.back()]["atLeast"] = bound;
        continue;
      }
      rows.push_back(
          {{"name", limit.name()},
           {"component", OrNull(limit.per_component(), k)},
           {"isOnTotal", IsOnTotal(row, game)},
           {"atLeast", OrNull(row.is_lower || row.is_equality, bound)},
           {"atMost", OrNull(!row.is_lower, bound)},
           {"used", bound - sign * row.Slack(profile)},
           {"price", k < limit.price_size() ? limit.price(k) : 0}});
    }
  }
  return rows;
}

}  // namespace

std::string ViewJson(const v1::GameStatus& status, const Game* game,
                     const std::string& settings) {
  Json players = Json::array(), edges = Json::array(),
       spread = SpreadView(status);
  for (const v1::AgentStatus& player : status.players())
    players.push_back(PlayerView(player, status, spread.is_null()));
  for (const v1::Topology::Edge& edge : status.edges()) {
    edges.push_back(
        {game->index_of.at(edge.from()), game->index_of.at(edge.to())});
  }
  const Json view = {
      {"name", status.name()},
      {"method", status.method()},
      {"outcome", StateName(status.outcome())},
      {"reason", status.reason()},
      {"protocol", status.protocol()},
      {"protocolReason", status.protocol_reason()},
      {"round", status.rounds()},
      {"revision", status.revision()},
      {"heldUpBy",
       std::vector(status.held_up_by().begin(), status.held_up_by().end())},
      {"resultAge", status.result_as_of().empty()
                        ? Json()
                        : Json(AgeText(status.result_age_seconds()))},
      {"players", std::move(players)},
      {"edges", std::move(edges)},
      {"limits", game ? LimitsView(status, *game) : Json::array()},
      {"plans", PartsView(status)},
      {"history", HistoryView(status)},
      {"spread", std::move(spread)},
      {"settings", settings}};
  return view.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string Page(const std::string& view_json) {
  // With no '<' in it, no text can end the script element that holds it.
  return absl::StrReplaceAll(
      kPageTemplate,
      {{"@VIEW@", absl::StrReplaceAll(view_json, {{"<", "\\u003c"}})}});
}

}  // namespace nashd
