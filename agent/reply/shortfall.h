#ifndef AGENT_REPLY_SHORTFALL_H_
#define AGENT_REPLY_SHORTFALL_H_

#include <optional>
#include <string>

#include "agent/seek/chair.h"

namespace nashd {

// How a run of `best-reply` has gone, beyond its last verdict.
struct Course {
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(accuracy, noise, not_convex, stepped);
  }

  // Relative: the estimated distance to the equilibrium, and the noise in it.
  std::optional<double> accuracy;
  double noise = 0;
  // As any verification has shown.
  Verdict::Group not_convex, stepped;
};

// The reason of a run that has stopped. Each remedy suits the cause.
std::string ExplainShortfall(const Game& game, const Ending& ending,
                             const Verdict& verdict, const Course& course);

}  // namespace nashd

#endif  // AGENT_REPLY_SHORTFALL_H_
