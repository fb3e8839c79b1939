#include "agent/game/build_game.h"

#include <algorithm>
#include <numeric>

#include "absl/strings/ascii.h"
#include "agent/base/text.h"
#include "agent/game/address.h"
#include "agent/game/build_limits.h"
#include "agent/game/build_topology.h"
#include "agent/game/crowd.h"
#include "agent/game/fault.h"
#include "agent/game/shares.h"
#include "agent/game/variable.h"

namespace nashd {
namespace {

constexpr double kDefaultTolerance = 1e-6;
constexpr int64_t kDefaultConsensusRounds = 100'000;
constexpr int64_t kDefaultBestReplyRounds = 2'000;

// Names become folders and variables, so they are kept tame.
bool IsPlayerName(const std::string& name) {
  constexpr size_t kLongestName = 64;
  const auto is_letter = [](char c) {
    return absl::ascii_isalnum(c) || c == '_' || !absl::ascii_isascii(c);
  };
  return !name.empty() && name.size() <= kLongestName && is_letter(name[0]) &&
         std::all_of(name.begin(), name.end(), [&](char c) {
           return is_letter(c) || c == '-' || c == '.' || c == ' ';
         });
}

// Messages call it `what`.
absl::StatusOr<ActionSet> BuildActionSet(const v1::ActionSet& spec,
                                         const std::string& key,
                                         const std::string& what) {
  ActionSet set{.min = {spec.min().begin(), spec.min().end()},
                .max = {spec.max().begin(), spec.max().end()}};
  if (set.size() < 1 || set.size() > kMaxActionSize ||
      set.max.size() != set.min.size() ||
      (set.size() > 1 && !spec.is_vector())) {
    return FaultAt(key, what, " needs min and max, with 1 to ", kMaxActionSize,
                   " components each");
  }
  for (int j = 0; j < set.size(); ++j) {
    for (const auto& [bound, value] :
         {std::pair("min", set.min[j]), std::pair("max", set.max[j])}) {
      if (!(std::abs(value) <= kMaxMagnitude)) {
        return FaultAt(absl::StrCat(key, ".", bound), what, ".", bound, " is ",
                       value, ", but must be finite and within 1e100 of zero");
      }
    }
    if (set.min[j] > set.max[j]) {
      return FaultAt(
          key + ".min", what, ".min (", set.min[j], ") is above ", what,
          ".max (", set.max[j], ")",
          spec.is_vector() ? absl::StrCat(" in component ", j + 1) : "",
          ", which leaves no action; swap them?");
    }
  }
  if (spec.has_sum()) {
    const double least = std::accumulate(set.min.begin(), set.min.end(), 0.0);
    const double most = std::accumulate(set.max.begin(), set.max.end(), 0.0);
    if (!(spec.sum() >= least - 1e-12 * std::abs(least) &&
          spec.sum() <= most + 1e-12 * std::abs(most))) {
      return FaultAt(key + ".sum", what, ".sum is ", spec.sum(),
                     ", but min and max only allow totals from ", least, " to ",
                     most);
    }
    set.sum = std::clamp(spec.sum(), least, most);
  }
  return set;
}

absl::StatusOr<Action> BuildStart(const v1::ActionSet& spec,
                                  const ActionSet& set, const std::string& key,
                                  const std::string& what) {
  if (spec.start().empty()) return set.Middle();
  Action start(spec.start().begin(), spec.start().end());
  if (!ActionSet{set.min, set.max}.Contains(start)) {
    return FaultAt(key, what, ".start must lie between min and max");
  }
  const double total = std::accumulate(start.begin(), start.end(), 0.0);
  if (set.sum &&
      std::abs(total - *set.sum) > 1e-5 * std::abs(*set.sum) + 1e-9) {
    return FaultAt(key, what, ".start adds up to ", total, ", but sum is ",
                   *set.sum, "; leave start out to begin in the middle");
  }
  set.Project(start);
  return start;
}

absl::Status AddPlayers(const v1::Game& spec, Game& game) {
  if (spec.players().empty() || spec.players_size() > kMaxPlayers) {
    return FaultAt("players", "players must list 1 to ", kMaxPlayers,
                   " players, not ", spec.players_size());
  }
  for (const v1::Player& entry : spec.players()) {
    const std::string key = ItemKey("players", game.size());
    ASSIGN_OR_RETURN(Player player, BuildPlayer(entry, key));
    if (!game.index_of.emplace(player.name, game.size()).second) {
      return FaultAt(key + ".name", "two players are named '", player.name,
                     "'; give each a name of its own");
    }
    game.written_as.emplace(InFormulas(player.name), game.size());
    if (player.is_vector)
      game.longest_vector = std::max(game.longest_vector, player.set.size());
    player.offset = game.profile_size;
    game.profile_size += player.set.size();
    RETURN_IF_ERROR(CheckProfileSize(spec, game.profile_size, key));
    game.players.push_back(std::move(player));
  }
  return absl::OkStatus();
}

absl::StatusOr<Schedule> BuildSchedule(const v1::Method::Schedule& spec,
                                       Schedule schedule,
                                       const std::string& key) {
  if (spec.has_initial()) schedule.initial = spec.initial();
  if (spec.has_decay()) schedule.decay = spec.decay();
  if (!(schedule.initial > 0 && schedule.initial <= kMaxMagnitude)) {
    return FaultAt(key + ".initial", key, ".initial is ", schedule.initial,
                   ", but must be positive and finite");
  }
  if (!(schedule.decay >= 0 && schedule.decay <= 10)) {
    return FaultAt(key + ".decay", key, ".decay is ", schedule.decay,
                   ", but must be from 0 (constant) to 10");
  }
  return schedule;
}

// The paper's condition: 0 < delta_i and delta_i A_ij < 2 A_ii for all j.
absl::Status CheckDeltas(const Game& game) {
  const ConsensusSettings& settings = game.consensus;
  for (int i = 0; i < game.size(); ++i) {
    double heaviest = settings.weights.own[i];
    for (const double weight : settings.weights.received[i]) {
      heaviest = std::max(heaviest, weight);
    }
    const double limit = 2 * settings.weights.own[i] / heaviest;
    if (!(settings.deltas[i] > 0 && settings.deltas[i] < limit)) {
      return FaultAt("method.delta", "method.delta is ", settings.deltas[i],
                     " for '", game.players[i].name,
                     "', but its weights need 0 < delta < ", limit,
                     " (delta * A[i][j] < 2 * A[i][i] for every j)");
    }
  }
  return absl::OkStatus();
}

absl::Status AddConsensusSettings(const v1::Method& spec, Game& game) {
  ConsensusSettings& settings = game.consensus;
  ASSIGN_OR_RETURN(settings.step,
                   BuildSchedule(spec.step(), {0.1, 0.5}, "method.step"));
  ASSIGN_OR_RETURN(
      settings.smoothing,
      BuildSchedule(spec.smoothing(), {0.01, 1}, "method.smoothing"));
  settings.use_gradient = spec.use_gradient();
  settings.deltas.assign(game.size(),
                         spec.has_delta() ? spec.delta() : kDefaultDelta);
  for (const v1::Method::PlayerDelta& entry : spec.player_deltas()) {
    ASSIGN_OR_RETURN(const int player,
                     FindPlayer(game, entry.player(), "method.delta"));
    settings.deltas[player] = entry.delta();
  }
  if (settings.weights.own.empty()) settings.weights = BuildWeights(game.graph);
  return CheckDeltas(game);
}

absl::Status AddStopRule(const v1::StopRule& spec, Game& game) {
  StopRule& stop = game.stop;
  stop.tolerance = spec.has_tolerance() ? spec.tolerance() : kDefaultTolerance;
  if (!(stop.tolerance >= 0 && stop.tolerance < 1)) {
    return FaultAt("stop.tolerance", "stop.tolerance is ", stop.tolerance,
                   ", but it is relative and must be at least 0 and below 1");
  }
  if (spec.has_max_measurements()) {
    stop.max_measurements = spec.max_measurements();
    if (spec.max_measurements() < 1) {
      return FaultAt("stop.max_measurements",
                     "stop.max_measurements must be at least 1");
    }
  }
  if (spec.has_max_seconds()) {
    stop.max_seconds = spec.max_seconds();
    if (!(spec.max_seconds() > 0 && spec.max_seconds() <= kMaxSeconds)) {
      return FaultAt("stop.max_time",
                     "stop.max_time must be a positive duration");
    }
  }
  if (spec.has_max_rounds()) {
    stop.max_rounds = spec.max_rounds();
    if (stop.max_rounds < 0 || stop.max_rounds > kMaxRounds) {
      return FaultAt("stop.max_rounds", "stop.max_rounds must be from 0 to ",
                     kMaxRounds);
    }
  } else if (stop.tolerance > 0 && !stop.max_measurements &&
             !stop.max_seconds) {
    stop.max_rounds = game.method == MethodName::kConsensus
                          ? kDefaultConsensusRounds
                          : kDefaultBestReplyRounds;
  }
  return absl::OkStatus();
}

// What matters to daemons that keep running.
absl::Status AddUpkeep(const v1::Game& spec, Game& game) {
  if (spec.has_recheck_seconds()) game.recheck_seconds = spec.recheck_seconds();
  if (spec.has_absent_after_seconds())
    game.absent_after_seconds = spec.absent_after_seconds();
  for (const auto& [key, seconds] :
       {std::pair("recheck_every", game.recheck_seconds),
        std::pair("absent_after", game.absent_after_seconds)}) {
    if (seconds && !(*seconds > 0 && *seconds <= kMaxSeconds))
      return FaultAt(key, key, " must be a positive duration");
  }
  if (!v1::Game::Handover_IsValid(spec.handover()))
    return FaultAt("handover", "this version does not know the handover");
  game.has_safe_handover = spec.handover() == v1::Game::HANDOVER_SAFE;
  return game.has_safe_handover ? CheckSafeHandover(game) : absl::OkStatus();
}

}  // namespace

absl::Status CheckProfileSize(const v1::Game& spec, int size,
                              const std::string& key) {
  const bool is_crowd = spec.coupling() == v1::Game::COUPLING_TOTAL;
  const int most = is_crowd ? kMaxCrowdProfileSize : kMaxProfileSize;
  if (size <= most) return absl::OkStatus();
  return FaultAt(key, "all actions together have more than the limit of ", most,
                 " components",
                 is_crowd ? "" : "; 'coupling: total' allows more");
}

absl::StatusOr<Player> BuildPlayer(const v1::Player& spec,
                                   const std::string& key) {
  if (!IsPlayerName(spec.name())) {
    return FaultAt(key + ".name", "'", Printable(spec.name(), 80),
                   "' cannot be a player's name; use up to 64 letters, digits, "
                   "spaces, '_', '-' and '.', starting with a letter or digit");
  }
  const auto of_player = [&](const absl::Status& fault) {
    return FaultAt(KeyOfFault(fault), "player '", spec.name(),
                   "': ", fault.message());
  };
  if (spec.unreachable() && !spec.address().empty()) {
    return of_player(
        FaultAt(key + ".address",
                "nobody dials a player with 'reachable: false'; leave its "
                "address out, and give --listen for its status"));
  }
  if (!spec.address().empty()) {
    if (const auto parsed = Address::Parse(spec.address()); !parsed.ok()) {
      return of_player(FaultAt(key + ".address", parsed.status().message()));
    }
  }
  auto set = BuildActionSet(spec.action(), key + ".action", "action");
  if (!set.ok()) return of_player(set.status());
  auto start = BuildStart(spec.action(), *set, key + ".action.start", "action");
  if (!start.ok()) return of_player(start.status());
  return Player{spec.name(),
                spec.address(),
                *std::move(set),
                *std::move(start),
                spec.action().is_vector(),
                0,
                !spec.unreachable()};
}

absl::StatusOr<Player> BuildAnyPlayer(const v1::ActionSet& action) {
  v1::Player entry;
  entry.set_name("anyone");
  *entry.mutable_action() = action;
  return BuildPlayer(entry, "");
}

absl::StatusOr<Player> BuildPart(const std::string& name,
                                 const v1::ActionSet& spec) {
  const std::string what = "action.parts." + name;
  Player part{.name = name, .is_vector = spec.is_vector()};
  ASSIGN_OR_RETURN(part.set, BuildActionSet(spec, "", what));
  ASSIGN_OR_RETURN(part.start, BuildStart(spec, part.set, "", what));
  if (spec.start().empty()) {
    std::ranges::fill(part.start, 0);
    part.set.Project(part.start);
  }
  return part;
}

absl::StatusOr<std::shared_ptr<const Game>> BuildGame(const v1::Game& spec) {
  auto game = std::make_shared<Game>();
  game->name = spec.name();
  game->seed = spec.seed();
  RETURN_IF_ERROR(AddPlayers(spec, *game));
  RETURN_IF_ERROR(AddTopology(spec.topology(), *game));
  if (spec.method().name() == v1::Method::NAME_CONSENSUS) {
    game->method = MethodName::kConsensus;
    RETURN_IF_ERROR(AddConsensusSettings(spec.method(), *game));
  } else if (spec.method().name() != v1::Method::NAME_BEST_REPLY) {
    return FaultAt("method", "this version does not know the method");
  }
  RETURN_IF_ERROR(AddStopRule(spec.stop(), *game));
  RETURN_IF_ERROR(AddLimits(spec, *game));
  if (!v1::Game::Coupling_IsValid(spec.coupling()))
    return FaultAt("coupling", "this version does not know the coupling");
  if (spec.coupling() == v1::Game::COUPLING_TOTAL) {
    if (game->method == MethodName::kConsensus) {
      return FaultAt(
          "coupling",
          "method consensus shows every player all actions, so it cannot "
          "keep 'coupling: total'; use best-reply");
    }
    RETURN_IF_ERROR(MakeCrowd(*game));
  }
  RETURN_IF_ERROR(AddUpkeep(spec, *game));
  return game;
}

absl::Status CheckRoster(const v1::Game& spec) {
  v1::Game filled = spec;
  bool has_all_actions = true;
  for (v1::Player& player : *filled.mutable_players()) {
    if (player.has_action()) continue;
    player.mutable_action()->add_min(0);
    player.mutable_action()->add_max(0);
    filled.clear_limits();
    has_all_actions = false;
  }
  // The stand-ins have another size than the actions that are given.
  if (!has_all_actions && spec.method().name() != v1::Method::NAME_CONSENSUS)
    filled.clear_coupling();
  ASSIGN_OR_RETURN(const auto game, BuildGame(filled));
  return CheckLimitNames(spec, *game);
}

}  // namespace nashd
