#ifndef AGENT_COMPAT_NEWTON_STEP_H_
#define AGENT_COMPAT_NEWTON_STEP_H_

#include <optional>

#include "agent/coupling/interaction.h"

namespace nashd {

// A profile and the prices of the shared limits, or a change of both.
struct Trial {
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(profile, prices);
  }

  Vector profile, prices;
};

// With 0 for each negative price, but for those of equalities.
Vector Admissible(const Game& game, Vector prices);

// Finds `prices >= 0` with `slack + rates * prices >= 0`, and one of the two 0
// in each row; in that of an equality, it is the second, and the price is free.
// Block principal pivoting, which falls back on Murty's rule when
// it stops making progress (Judice and Pires, 1994).
Vector SolveComplementarity(const Game& game, const Matrix& rates,
                            const Vector& slack, std::vector<bool> is_priced);

// A limit counts as met while `slack + give * (price - from)` is not negative.
struct SoftLimits {
  Vector from, give;
};

// The change that would take `trial` to a profile that is everyone's reply to
// itself, with prices that clear the limits, if each reply went on moving as
// its quote says. Nothing if there is no such profile.
//
// Each player is eliminated on its own, and only sums over players are left: a
// system in the totals, the interaction's basis and the prices.
std::optional<Trial> NewtonStep(const Game& game,
                                const Interaction& interaction,
                                const Trial& trial, const SoftLimits& limits,
                                Reports quotes);

}  // namespace nashd

#endif  // AGENT_COMPAT_NEWTON_STEP_H_
