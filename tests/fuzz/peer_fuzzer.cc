#include "tests/simulation/cluster.h"
#include "tests/support/random_crowd.h"
#include "tests/support/tied_game.h"

// Damages real messages in the middle of a real run. Answer aborts if that ever
// leads to a probe outside the action sets.
extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  using nashd::HvacGame;
  static const std::array kGames = {
      HvacGame(3, "topology: ring"),
      HvacGame(3, "method: consensus\nstop: {max_rounds: 5}")};
  // Of three players.
  static const nashd::TiedGame kTied(0, {.constraints = true,
                                         .limits = true,
                                         .most_players = 3,
                                         .most_components = 4});
  static const nashd::RandomCrowd kCrowd(7, 3);
  if (size < 2) return 0;
  nashd::Cluster cluster =
      (data[0] & 4) != 0 ? nashd::Cluster(kCrowd.crowd, kCrowd.cost,
                                          {.constraints = kCrowd.constraints})
      : (data[0] & 2) == 0
          ? nashd::Cluster(kGames[data[0] & 1], nashd::HvacCost, {})
          : nashd::Cluster(kTied.game, kTied.cost(),
                           {.constraints = kTied.constraints});
  cluster.Heal(data[1] & 127);
  cluster.Garble({data + 2, size - 2});
  cluster.Heal(30);
  return 0;
}
