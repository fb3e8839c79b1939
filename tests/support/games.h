#ifndef TESTS_SUPPORT_GAMES_H_
#define TESTS_SUPPORT_GAMES_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "agent/game/measurement.h"
#include "agent/game/seat.h"
#include "agent/seek/progress.h"
#include "nashd/v1/game.pb.h"

namespace nashd {

// A player's cost at a profile.
using CostFunction = std::function<double(int player, const Profile&)>;

// Aborts on an error.
void Insist(const absl::Status& status);

// By player; those left out have none.
using Constraints = std::vector<std::vector<Constraint>>;

Seat SeatOf(const std::shared_ptr<const Game>& game, int player,
            const Constraints& constraints);

struct WrittenGame : Game {
  v1::Game spec;
};

// Aborts if the text is not a valid game.
std::shared_ptr<const WrittenGame> GameFrom(const std::string& yaml);

// As in a game file; one number needs no brackets.
std::string ListText(const std::vector<double>& values);

// The paper's game for players p1 .. pN, followed by `settings`.
std::shared_ptr<const WrittenGame> HvacGame(int players,
                                            const std::string& settings);
double HvacCost(int player, const Profile& profile);
Profile HvacEquilibrium(int players);

// Aborts if a probe lies outside the action sets, or breaks the player's own
// constraints.
std::vector<double> Answer(const Seat& seat, const Request& request,
                           const CostFunction& cost);

struct Solution {
  void Add(const Progress& player);
  Stage stage() const { return players[0].stage; }
  const std::string& reason() const { return players[0].reason; }
  int64_t MostMeasurements() const;
  double LargestGap() const;
  double RelativeError(const Profile& expected) const;

  std::vector<Progress> players;
  // What each would take into a recheck.
  std::vector<std::string> legacies;
  Profile actions;
  // The chair's.
  std::vector<std::string> trace;
};

struct SolveOptions {
  Constraints constraints;
  // Seeds the order in which the players get their turns.
  uint64_t schedule = 0;
  // Makes this run a recheck of that one.
  const Solution* earlier = nullptr;
};

// Drives the players' state machines to the end.
Solution Solve(const std::shared_ptr<const Game>& game,
               const CostFunction& cost, const SolveOptions& options = {});

}  // namespace nashd

#endif  // TESTS_SUPPORT_GAMES_H_
