#include <iostream>
#include <set>

#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "agent/cost/build_seat.h"
#include "agent/cost/json_protocol.h"
#include "agent/cost/meter.h"
#include "agent/file/game_file.h"
#include "agent/game/build_game.h"
#include "agent/game/crowd.h"
#include "agent/numeric/footing.h"
#include "agent/numeric/undefined.h"
#include "agent/remote/remote_backends.h"
#include "coordinator/cli/check_fmu.h"
#include "coordinator/cli/commands.h"

namespace nashd {
namespace {

constexpr int kMostPlayersForContraction = 200;
// Each request lists all players, so showing more would take their square.
constexpr int kMostRequestsShown = 100;

void PrintOutline(const std::string& path, const Game& game) {
  size_t edges = 0;
  for (const std::vector<int>& receivers : game.graph.out)
    edges += receivers.size();
  const bool is_consensus = game.method == MethodName::kConsensus;
  std::cout << absl::StrFormat("%s is valid: %d players, %d edges, method %s\n",
                               path, game.size(), edges,
                               KeywordOf(game.method));
  if (is_consensus && game.size() <= kMostPlayersForContraction) {
    std::cout << absl::StrFormat(
        "contraction factor of the estimates (the paper's Lemma 3): %.6f per "
        "round\n",
        ContractionFactor(game.graph, game.consensus.weights,
                          game.consensus.deltas));
  }
}

// For the others in one player's own file. Returns how many there are.
absl::StatusOr<int> AddStandIns(GameFile& file) {
  auto& players = *file.spec.mutable_players();
  const auto stated = std::ranges::find_if(players, &v1::Player::has_action);
  int count = 0;
  for (int i = 0; i < players.size(); ++i) {
    if (players[i].has_action()) continue;
    // A player whose cost is here must have its action here too.
    if (stated == players.end() || !file.costs[i].target().empty()) return 0;
    ++count;
  }
  if (count == 0) return 0;
  RETURN_IF_ERROR(file.Locate(CheckRoster(file.spec)));
  for (v1::Player& player : players) {
    if (!player.has_action()) *player.mutable_action() = stated->action();
  }
  file.spec.clear_limits();
  return count;
}

bool CouldBeCrowd(const GameFile& file) {
  // Of two players, each could work out the other's action anyway.
  if (file.spec.coupling() == v1::Game::COUPLING_TOTAL ||
      file.spec.players_size() < 3)
    return false;
  v1::Game spec = file.spec;
  spec.set_coupling(v1::Game::COUPLING_TOTAL);
  const auto crowd = BuildGame(spec);
  for (int i = 0; i < spec.players_size(); ++i) {
    if (!crowd.ok() ||
        file.costs[i].backend() != local::Cost::BACKEND_EXPRESSION ||
        !Meter::Check(**crowd, i, file.costs[i]).ok())
      return false;
  }
  return true;
}

// Looks where a run would, while the others are at their starts.
absl::StatusOr<std::vector<double>> FindDefinedCost(const Seat& seat,
                                                    Request request,
                                                    Meter& meter) {
  for (std::vector<Action>& batch :
       FootingCandidates(seat.set, request.actions[0])) {
    request.actions = std::move(batch);
    const Meter::Reading reading = meter.Measure(request);
    if (!reading.costs.ok() || std::ranges::any_of(*reading.costs, IsDefined))
      return reading.costs;
  }
  return Failure("with the others at their starts, ", meter.DescribeNoCost());
}

// All actions, or in a crowd their total.
Profile StartsOf(const Game& game) {
  if (!game.crowd) return game.Start();
  Profile total(game.crowd->size, 0);
  for (const Player& player : game.players) {
    for (size_t j = 0; j < total.size(); ++j) total[j] += player.start[j];
  }
  return total;
}

// How a run will come to know the cost.
std::string SourceOf(const Seat& seat, bool has_bids) {
  if (!seat.obstacle.empty()) return "is measured, not read: " + seat.obstacle;
  if (!seat.reads_cost()) return "is measured, as a black box";
  return has_bids ? "is measured, not read: a game of single numbers takes "
                    "bids, unless it is a crowd"
                  : "is read: its formula is convex, and becomes its program";
}

bool MeasureOnce(const Seat& seat, Meter& meter, const Profile& starts,
                 bool shows_request) {
  const Game& game = meter.context().game;
  const int self = meter.context().self;
  const Profile in_view =
      game.whole ? ProfileInView(game, seat.player().start, starts) : Profile();
  const Profile& start = game.whole ? in_view : starts;
  Request request{
      .profile = start, .actions = {seat.start}, .parts = seat.parts};
  seat.Project(request.actions[0]);
  const absl::Time began = absl::Now();
  Meter::Reading reading = meter.Measure(request);
  const absl::Duration taken = absl::Now() - began;
  const std::string& name = game.players[self].name;
  if (reading.costs.ok() && !IsDefined(reading.costs->front())) {
    std::cout << absl::StrFormat(
                     "\n%s answered in %.3f s that its cost is undefined at "
                     "the start",
                     name, absl::ToDoubleSeconds(taken))
              << meter.DescribeUndefined() << std::endl;
    reading.costs = FindDefinedCost(seat, request, meter);
    if (reading.costs.ok()) {
      std::cout << "  It is defined elsewhere, so a run goes round that.\n";
      return true;
    }
  }
  if (!reading.costs.ok()) {
    std::cerr << "nashctl: the cost backend of '" << name
              << "' failed: " << reading.costs.status().message() << "\n";
    return false;
  }
  std::cout << absl::StrFormat("\n%s answered in %.3f s", name,
                               absl::ToDoubleSeconds(taken))
            << (shows_request
                    ? Exhibit("request", RequestJson(game, self, request))
                    : "")
            << Exhibit("reply", ReplyJson(*reading.costs)) << std::endl;
  if (meter.context().cost.has_fmu())
    PrintTrials(meter.context(), request, std::cout);
  return true;
}

}  // namespace

Outcome CheckCommand(const Arguments& arguments,
                     const Cancellation& interruption) {
  const bool of_all = arguments.player.empty();
  ASSIGN_OR_RETURN(
      GameFile file,
      GameFile::Read(arguments.game, of_all ? Secrets::OfAll()
                                            : Secrets::Of(arguments.player)));
  ASSIGN_OR_RETURN(const int stand_ins, AddStandIns(file));
  ASSIGN_OR_RETURN(const auto game, file.Build());
  if (!of_all) {
    ASSIGN_OR_RETURN(const int self, file.IndexOf(arguments.player));
    RETURN_IF_ERROR(file.CostOf(self).status());
  }
  if (of_all && !arguments.tls_dir.empty())
    return BadInput("--tls-dir needs --player");
  ASSIGN_OR_RETURN(
      const Security security,
      Security::Load(arguments.tls_dir, PlayerIdentity(arguments.player),
                     "player '" + arguments.player + "'"));
  std::vector<int> with_costs;
  std::set<std::string> models;
  for (int i = 0; i < game->size(); ++i) {
    if (file.costs[i].target().empty()) continue;
    // Before the entry is judged, since it may have a name wrong.
    if (file.costs[i].has_fmu() &&
        models.insert(file.costs[i].target(0)).second)
      PrintModel(file.costs[i], std::cout);
    RETURN_IF_ERROR(Meter::Check(*game, i, file.costs[i]));
    with_costs.push_back(i);
  }
  PrintOutline(file.path, *game);
  if (stand_ins > 0) {
    std::cout
        << stand_ins
        << " of the players state no action. The first that is stated stands "
           "in for theirs, and the limits are checked once the daemons meet.\n";
  }
  if (const int unknown = game->size() - static_cast<int>(with_costs.size());
      of_all && unknown > 0) {
    std::cout << unknown << " of the players have no cost in this file\n";
  }
  if (stand_ins == 0 && CouldBeCrowd(file)) {
    std::cout << "Every cost depends on the others only through total. With "
                 "'coupling: total', nobody would see another's action, and "
                 "many players would be far quicker.\n";
  }
  const Profile starts = StartsOf(*game);
  const bool has_bids =
      !game->crowd &&
      std::ranges::all_of(game->players, &ActionSet::IsInterval,
                          &Player::set) &&
      std::ranges::all_of(file.costs, [](const local::Cost& cost) {
        return cost.parts().empty() && cost.constraints().empty();
      });
  bool all_answered = true;
  // One at a time, since all together may not fit into memory.
  for (const int i : with_costs) {
    if (interruption.cancelled()) return absl::CancelledError("interrupted");
    ASSIGN_OR_RETURN(const Seat seat, BuildSeat(game, i, file.costs[i]));
    ASSIGN_OR_RETURN(const auto meter,
                     Meter::Create(game, i, file.costs[i], interruption,
                                   RemoteBackends(security)));
    all_answered &= MeasureOnce(seat, *meter, starts,
                                i - with_costs[0] < kMostRequestsShown);
    std::cout << "  Its cost " << SourceOf(seat, has_bids) << "\n";
  }
  return all_answered ? kDone : kRunTimeFailure;
}

}  // namespace nashd
