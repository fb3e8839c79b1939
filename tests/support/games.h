#ifndef TESTS_SUPPORT_GAMES_H_
#define TESTS_SUPPORT_GAMES_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "agent/game/game.h"
#include "agent/game/measurement.h"
#include "agent/seek/progress.h"

namespace nashd {

// A player's cost at a profile.
using CostFunction = std::function<double(int player, const Profile&)>;

// Aborts if the text is not a valid game.
std::shared_ptr<const Game> GameFrom(const std::string& yaml);

// The paper's game for players p1 .. pN, followed by `settings`.
std::shared_ptr<const Game> HvacGame(int players, const std::string& settings);
double HvacCost(int player, const Profile& profile);
Profile HvacEquilibrium(int players);

// Aborts if a probe lies outside the action sets.
std::vector<double> Answer(const Game& game, int player, const Request& request,
                           const CostFunction& cost);

struct Solution {
  void Add(const Progress& player);
  Stage stage() const { return players[0].stage; }
  const std::string& reason() const { return players[0].reason; }
  int64_t MostMeasurements() const;
  double LargestGap() const;
  double RelativeError(const Profile& expected) const;

  std::vector<Progress> players;
  Profile actions;
};

// Drives the players' state machines to the end. `schedule` seeds the order in
// which they get their turns.
Solution Solve(const std::shared_ptr<const Game>& game,
               const CostFunction& cost, uint64_t schedule = 0);

}  // namespace nashd

#endif  // TESTS_SUPPORT_GAMES_H_
