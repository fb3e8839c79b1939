#ifndef AGENT_GAME_MARKET_H_
#define AGENT_GAME_MARKET_H_

#include <vector>

#include "agent/game/game.h"

namespace nashd {

// How one component of the profile would move: to `aim`, held back by a kink if
// it passes one, and no further than its bounds.
struct Offer {
  double aim = 0;
  // How far the aim falls per unit of price.
  double give = 1;
  // It stays at `kink` while the aim is within `hold` of it.
  double kink = 0, hold = 0;
  // A distance of the size that matters for this component.
  double unit = 1;
};

// How aims change with the profile: by `response * basis' * (x - origin)`. Both
// hold `rank` columns of one entry per component, one after the other, and
// measure components in their units.
struct Coupling {
  int rank = 0;
  std::vector<double> response, basis;
};

// A model of everyone's replies around a profile. Solving it costs no
// measurements.
struct Market {
  struct Outcome {
    // Inside the action sets, even if not solved.
    Profile profile;
    std::vector<double> prices;
    bool is_solved = false;
  };

  // The profile at which every component is where it would move to, with totals
  // kept and prices that make the shared limits hold. A `damping` of d pulls
  // every aim towards the origin with d times its own weight.
  Outcome Clear(const Game& game, const Coupling& coupling = {},
                double damping = 0) const;

  // The offers that the model expects at another profile, at the same prices.
  Market MovedTo(const Game& game, const Coupling& coupling,
                 const Profile& profile) const;

  Profile origin;
  std::vector<Offer> offers;
  // Those at which the offers were made, one per row of the game's limits. If
  // empty, the limits are ignored.
  std::vector<double> prices;
};

// The profile nearest to `profile` that meets the shared limits, or else one
// that breaks them least.
Profile NearestWithinLimits(const Game& game, const Profile& profile);

}  // namespace nashd

#endif  // AGENT_GAME_MARKET_H_
