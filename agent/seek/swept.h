#ifndef AGENT_SEEK_SWEPT_H_
#define AGENT_SEEK_SWEPT_H_

#include "agent/numeric/matrix.h"
#include "agent/seek/chair.h"
#include "agent/seek/plan.h"

namespace nashd {

// What a sweep of players with programs says of how near the end it is.
struct Swept {
  // `reports` answer `sweep`, and are complete.
  static Swept Of(const Game& game, const v1::Directive& sweep,
                  Reports reports);

  // The rest is for games that are no crowd.
  // Takes the plan to `profile`, and its step with it.
  void MoveTo(const Game& game, Profile profile);

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(plan, rounding);
  }

  // At first with the swept profile and prices.
  Plan plan;
  // By component: a distance that rounding can explain.
  Vector rounding;
};

bool AreMetUpToRounding(const std::vector<Limit>& limits,
                        const Profile& profile);

// By component: a distance of the size that matters around these two profiles.
Vector UnitsAround(const Game& game, const Profile& first,
                   const Profile& second);

}  // namespace nashd

#endif  // AGENT_SEEK_SWEPT_H_
