#ifndef TESTS_SUPPORT_RANDOM_GAME_H_
#define TESTS_SUPPORT_RANDOM_GAME_H_

#include <cstdlib>

#include "tests/support/games.h"

namespace nashd {

// How many seeds a test tries: NASHD_SEEDS if that is set, or else `usual`.
inline int SeedCount(int usual) {
  const char* count = std::getenv("NASHD_SEEDS");
  return count ? std::atoi(count) : usual;
}

// A strongly monotone game, built around an equilibrium that is thus unique. It
// has a random digraph, symmetric and rotational coupling of random strength,
// actions and costs in wildly different units, and some solutions on bounds.
struct RandomGame {
  struct Features {
    // Kinks at and near the solution.
    bool kinks = false;
    // Quartic and log-cosh terms.
    bool bends = false;
    // Up to five components a player, half of the time with a fixed total.
    bool vectors = false;
    // Up to three, most of them binding.
    bool limits = false;
    int most_players = 8;
    // Appended to the game's text.
    std::string settings;
  };

  RandomGame(uint64_t seed, const Features& features);

  // The largest error of any component, in that component's own unit.
  double Error(const Profile& found) const;

  std::shared_ptr<const WrittenGame> game;
  CostFunction cost;
  Profile equilibrium, units;
};

}  // namespace nashd

#endif  // TESTS_SUPPORT_RANDOM_GAME_H_
