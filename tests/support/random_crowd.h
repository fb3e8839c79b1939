#ifndef TESTS_SUPPORT_RANDOM_CROWD_H_
#define TESTS_SUPPORT_RANDOM_CROWD_H_

#include "tests/support/games.h"

namespace nashd {

// A strongly monotone game in which costs depend on the others' total only:
// scalars or vectors, with kinks, own constraints and shared limits by turns.
struct RandomCrowd {
  explicit RandomCrowd(uint64_t seed, int most_players = 12);

  // The same game, with `coupling: total` and without.
  std::shared_ptr<const WrittenGame> crowd, plain;
  CostFunction cost;
  Constraints constraints;
};

}  // namespace nashd

#endif  // TESTS_SUPPORT_RANDOM_CROWD_H_
