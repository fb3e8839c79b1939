#ifndef TESTS_SUPPORT_AWKWARD_GAME_H_
#define TESTS_SUPPORT_AWKWARD_GAME_H_

#include <string>
#include <vector>

#include "tests/support/games.h"

namespace nashd {

// A game of a kind that invites a wrong verdict. It may have no equilibrium.
// Ranges are from 1 to 1e9 times the actions that matter, and costs have random
// units and offsets.
struct AwkwardGame {
  static std::vector<std::string> Kinds();

  // Those in which costs depend on the others' total only.
  static std::vector<std::string> KindsOfCrowd();

  AwkwardGame(const std::string& kind, uint64_t seed, bool is_crowd = false);

  // What a brute-force search, which shares no code with the product, finds
  // that the player could save at the solution's prices.
  double TrueGap(const Solution& solution, int player) const;
  // Whether that is beyond what the default tolerance could excuse for anyone,
  // or a limit is exceeded, or priced but not used up.
  bool IsWrong(const Solution& solution) const;

  std::shared_ptr<const Game> game;
  CostFunction cost;
  // By player: how much its cost varies where no penalty or pole is in play.
  std::vector<double> stakes;
};

}  // namespace nashd

#endif  // TESTS_SUPPORT_AWKWARD_GAME_H_
