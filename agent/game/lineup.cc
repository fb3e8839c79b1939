#include "agent/game/lineup.h"

#include <map>
#include <numeric>

#include "agent/game/build_game.h"
#include "agent/game/build_limits.h"
#include "agent/game/build_topology.h"
#include "agent/game/crowd.h"
#include "agent/game/variable.h"

namespace nashd {
namespace {

// Relative to a limit's terms.
constexpr double kRoundingOfReserves = 1e-9;

std::map<std::string, const v1::ActionSet*> ReservesOf(
    const v1::Assignment& assignment) {
  std::map<std::string, const v1::ActionSet*> reserves;
  for (const v1::Assignment::Absentee& absentee : assignment.absent())
    reserves[absentee.player()] = &absentee.reserve();
  return reserves;
}

// `indices` maps the whole profile to that of those present, or to -1.
Limit Remainder(const Limit& row, const std::vector<int>& indices,
                const Profile& min, const Profile& max) {
  Limit rest = row;
  rest.terms.clear();
  double least = 0, most = 0;
  for (const auto& [j, weight] : row.terms) {
    if (indices[j] < 0) {
      rest.at_most -= weight * min[j];
      continue;
    }
    rest.terms.emplace_back(indices[j], weight);
    least += weight * (weight > 0 ? min : max)[j];
    most += weight * (weight > 0 ? max : min)[j];
  }
  // Reserves that use a limit up must not exceed it by their rounding.
  for (const double edge : {least, most}) {
    if (std::abs(rest.at_most - edge) <=
        kRoundingOfReserves *
            (std::abs(row.at_most) + std::abs(row.at_most - rest.at_most)))
      rest.at_most = edge;
  }
  return rest;
}

absl::StatusOr<std::shared_ptr<const Game>> Without(
    const Game& whole, const std::vector<int>& places,
    const v1::Topology& topology) {
  auto game = std::make_shared<Game>(whole);
  game->players.clear();
  game->index_of.clear();
  game->written_as.clear();
  game->consensus.deltas.clear();
  game->profile_size = 0;
  std::vector<int> indices(whole.profile_size, -1);
  for (const int place : places) {
    Player player = whole.players[place];
    std::iota(&indices[player.offset],
              &indices[player.offset] + player.set.size(), game->profile_size);
    player.offset = game->profile_size;
    game->profile_size += player.set.size();
    game->index_of[player.name] = game->size();
    game->written_as.emplace(InFormulas(player.name), game->size());
    game->players.push_back(std::move(player));
  }
  Profile min, max;
  for (const Player& player : whole.players) {
    min.insert(min.end(), player.set.min.begin(), player.set.min.end());
    max.insert(max.end(), player.set.max.begin(), player.set.max.end());
  }
  for (Limit& row : game->limits) row = Remainder(row, indices, min, max);
  RETURN_IF_ERROR(AddTopologyAround(topology, whole, *game));
  if (whole.method == MethodName::kConsensus) {
    // Built weights allow any delta below 1.
    for (const int place : places)
      game->consensus.deltas.push_back(
          std::min(whole.consensus.deltas[place], kDefaultDelta));
    game->consensus.weights = BuildWeights(game->graph);
  }
  if (whole.crowd) RETURN_IF_ERROR(MakeCrowd(*game));
  return game;
}

absl::StatusOr<Lineup> Divide(const v1::Game& spec,
                              const v1::Assignment& assignment) {
  Lineup lineup;
  ASSIGN_OR_RETURN(lineup.whole, BuildGame(spec));
  const auto reserves = ReservesOf(assignment);
  for (int i = 0; i < spec.players_size(); ++i) {
    if (!reserves.contains(spec.players(i).name())) lineup.places.push_back(i);
  }
  if (reserves.empty()) {
    lineup.present = lineup.whole;
    return lineup;
  }
  if (!spec.has_absent_after_seconds())
    return BadInput("players are absent from a game without absent_after");
  if (lineup.places.empty() ||
      lineup.places.size() + reserves.size() != spec.players_size())
    return BadInput("those who are absent are not some of the players");
  ASSIGN_OR_RETURN(lineup.present,
                   Without(*lineup.whole, lineup.places, spec.topology()));
  return lineup;
}

}  // namespace

Profile Lineup::Widen(absl::Span<const double> profile) const {
  if (whole == present) return {profile.begin(), profile.end()};
  if (!whole->crowd) {
    Profile wide = whole->Start();
    for (int i = 0; i < present->size(); ++i)
      std::ranges::copy(present->players[i].In(profile),
                        whole->players[places[i]].MutableIn(wide).begin());
    return wide;
  }
  Profile view(profile.begin(), profile.end());
  const int size = whole->crowd->size;
  for (const Player& player : whole->players) {
    if (present->Find(player.name)) continue;
    for (int j = 0; j < size; ++j) view[size + j] += player.start[j];
  }
  return view;
}

absl::StatusOr<Lineup> BuildLineup(const v1::Assignment& assignment,
                                   const ActionSets& actions) {
  v1::Game spec = assignment.game();
  const auto reserves = ReservesOf(assignment);
  auto next = actions.begin();
  for (v1::Player& player : *spec.mutable_players()) {
    v1::ActionSet& action = *player.mutable_action();
    action.Clear();
    if (const auto reserve = reserves.find(player.name());
        reserve != reserves.end()) {
      *action.mutable_min() = *action.mutable_max() = reserve->second->min();
      action.set_is_vector(reserve->second->is_vector());
    } else if (next != actions.end()) {
      action = *next++;
    }
  }
  return Divide(spec, assignment);
}

absl::StatusOr<Lineup> BuildOutline(const v1::Assignment& assignment) {
  v1::Game spec = assignment.game();
  spec.clear_limits();
  for (v1::Player& player : *spec.mutable_players()) {
    player.clear_action();
    player.mutable_action()->add_min(0);
    player.mutable_action()->add_max(0);
  }
  ASSIGN_OR_RETURN(Lineup outline, Divide(spec, assignment));
  RETURN_IF_ERROR(CheckLimitNames(assignment.game(), *outline.whole));
  return outline;
}

ActionSets StatedActions(const v1::Assignment& assignment) {
  const auto reserves = ReservesOf(assignment);
  ActionSets actions;
  for (const v1::Player& player : assignment.game().players()) {
    if (reserves.contains(player.name())) continue;
    if (!player.has_action()) return {};
    *actions.Add() = player.action();
  }
  return actions;
}

}  // namespace nashd
