#include "tests/simulation/cluster.h"

// Damages real messages in the middle of a real run. Answer aborts if that ever
// leads to a probe outside the action sets.
extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  using nashd::HvacGame;
  static const std::array kGames = {
      HvacGame(3, "topology: ring"),
      HvacGame(3, "method: consensus\nstop: {max_rounds: 5}")};
  if (size < 2) return 0;
  nashd::Cluster cluster(kGames[data[0] & 1], nashd::HvacCost, {});
  cluster.Heal(data[1] & 63);
  cluster.Garble({data + 2, size - 2});
  cluster.Heal(30);
  return 0;
}
