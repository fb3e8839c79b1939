#ifndef AGENT_SEEK_PLAN_H_
#define AGENT_SEEK_PLAN_H_

#include <vector>

#include "agent/game/game.h"

namespace nashd {

// Where `best-reply` is to measure next, and how near the end it is. Distances
// are the largest over all components, relative to their scales.
struct Plan {
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(profile, prices, residual, step, noise, merit, is_provisional,
            has_ties, is_exact);
  }

  Profile profile;
  std::vector<double> prices;
  // From the swept profile to the replies, less what rounding explains.
  double residual = 0;
  // From the swept profile to the predicted equilibrium.
  double step = 0;
  // The standard error of the noisy players' replies.
  double noise = 0;
  // The residual on a fixed yardstick, for telling progress.
  double merit = 0;
  // Some player's model is still wrong at its reply.
  bool is_provisional = false;
  // Plans may tie, and errors in the slopes then decide their last digits.
  bool has_ties = false;
  // It solves the game itself, since all programs are exact.
  bool is_exact = false;
};

}  // namespace nashd

#endif  // AGENT_SEEK_PLAN_H_
