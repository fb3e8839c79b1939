#include "tests/support/games.h"

#include <deque>
#include <iostream>
#include <numeric>

#include "absl/strings/str_join.h"
#include "agent/base/text.h"
#include "agent/file/game_file.h"
#include "agent/methods/methods.h"
#include "agent/numeric/random.h"
#include "agent/seek/message_check.h"
#include "agent/seek/seeker.h"

namespace nashd {

void Insist(const absl::Status& status) {
  if (status.ok()) return;
  std::cerr << status << "\n";
  std::abort();
}

namespace {

// A profile with the total that a member of a crowd sees.
Profile SharedEvenly(const Seat& seat, absl::Span<const double> view) {
  const int size = seat.set.size();
  if (std::ssize(view) != 2 * size)
    Insist(Failure("a member sees more than the total"));
  Profile profile(seat.game->profile_size);
  for (int j = 0; j < std::ssize(profile); ++j)
    profile[j] = view[size + j % size] / std::max(seat.game->size() - 1, 1);
  return profile;
}

double Wish(int player) { return 10 + 5 * player; }

}  // namespace

Seat SeatOf(const std::shared_ptr<const Game>& game, int player,
            const Constraints& constraints) {
  if (player >= std::ssize(constraints)) return {game, player};
  return {game, player, constraints[player]};
}

std::shared_ptr<const WrittenGame> GameFrom(const std::string& yaml) {
  const auto file = GameFile::Parse(yaml, "game.yaml", Secrets::OfNobody());
  Insist(file.status());
  auto game = file->Build();
  Insist(game.status());
  return std::make_shared<WrittenGame>(WrittenGame{**game, file->spec});
}

std::string ListText(const std::vector<double>& values) {
  const std::string text = absl::StrJoin(
      values, ", ",
      [](std::string* out, double value) { *out += ExactText(value); });
  return values.size() > 1 ? "[" + text + "]" : text;
}

std::shared_ptr<const WrittenGame> HvacGame(int players,
                                            const std::string& settings) {
  return GameFrom(absl::StrCat("players: [{name: 'p{i}', count: ", players,
                               ", action: {min: -100, max: 100, start: 0}}]\n",
                               settings));
}

double HvacCost(int player, const Profile& profile) {
  const double x = profile[player];
  const double total = std::accumulate(profile.begin(), profile.end(), 0.0);
  return std::pow(x - Wish(player), 2) + (0.1 * total + 10) * x;
}

Profile HvacEquilibrium(int players) {
  double total = 0;
  for (int i = 0; i < players; ++i)
    total += (2 * Wish(i) - 10) / (2.1 + 0.1 * players);
  Profile equilibrium(players);
  for (int i = 0; i < players; ++i)
    equilibrium[i] = (2 * Wish(i) - 10 - 0.1 * total) / 2.1;
  return equilibrium;
}

std::vector<double> Answer(const Seat& seat, const Request& request,
                           const CostFunction& cost) {
  const Game& game = *seat.game;
  Profile profile =
      game.crowd ? SharedEvenly(seat, request.profile)
                 : Profile(request.profile.begin(), request.profile.end());
  std::vector<double> costs;
  for (const Action& action : request.actions) {
    std::ranges::copy(action, seat.player().MutableIn(profile).begin());
    if (!seat.set.Contains(action))
      Insist(Failure("a probe breaks a constraint: ", ListText(action)));
    for (const Player& other : game.players) {
      if (!game.crowd && !other.set.Contains(other.In(profile)))
        Insist(Failure("a probe is outside its set"));
    }
    costs.push_back(cost(seat.self, profile));
  }
  return costs;
}

void Solution::Add(const Progress& player) {
  players.push_back(player);
  actions.insert(actions.end(), player.action.begin(), player.action.end());
}

int64_t Solution::MostMeasurements() const {
  return std::ranges::max(players, {}, &Progress::measurements).measurements;
}

double Solution::LargestGap() const {
  return std::ranges::max(players, {}, &Progress::gap).gap.value();
}

double Solution::RelativeError(const Profile& expected) const {
  double error = 0, size = 0;
  for (size_t j = 0; j < expected.size(); ++j) {
    error = std::hypot(error, actions[j] - expected[j]);
    size = std::hypot(size, expected[j]);
  }
  return error / size;
}

Solution Solve(const std::shared_ptr<const Game>& game,
               const CostFunction& cost, const SolveOptions& options) {
  const uint64_t schedule = options.schedule;
  std::deque<Seeker> seekers;
  for (int i = 0; i < game->size(); ++i) {
    Seeker::Start start{game->players[i].start};
    if (const Solution* earlier = options.earlier) {
      start = {.action = earlier->players[i].action,
               .settled = true,
               .prices = earlier->players[i].prices,
               .legacy = earlier->legacies[i]};
    }
    seekers.emplace_back(MakeMethod(SeatOf(game, i, options.constraints)),
                         start);
  }
  Random random(schedule);
  for (bool is_busy = true; std::exchange(is_busy, false);) {
    for (Seeker& seeker : seekers) {
      if (const Request* request = seeker.request()) {
        is_busy = true;
        if (schedule != 0 && random.Below(3) > 0) continue;
        seeker.TakeCosts(Answer(seeker.seat(), *request, cost),
                         std::ssize(request->actions));
      }
      for (const auto& [to, message] : seeker.TakeOutgoing()) {
        is_busy = true;
        Insist(CheckMessage(*game, seeker.self(), seekers[to].progress().round,
                            *message));
        seekers[to].Deliver(seeker.self(), message);
      }
    }
  }
  Solution solution{.trace = seekers[0].TakeTrace()};
  for (const Seeker& seeker : seekers) {
    if (!seeker.progress().has_ended())
      Insist(Failure("the players are deadlocked"));
    solution.Add(seeker.progress());
    solution.legacies.push_back(seeker.Legacy());
  }
  return solution;
}

}  // namespace nashd
