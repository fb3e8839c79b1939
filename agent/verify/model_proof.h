#ifndef AGENT_VERIFY_MODEL_PROOF_H_
#define AGENT_VERIFY_MODEL_PROOF_H_

#include "agent/model/bundle.h"
#include "agent/verify/finding.h"

namespace nashd {

// What a player's model proves about the center of a study.
struct ModelProof {
  struct Options {
    Bundle::Options bundle;
    Scale scale;
    double least_spread = 0;
  };

  // Looks at the cost along chords of the set, refines the model until it is
  // exact at its minimum, and bounds the gain. It fills `this` as it goes, so a
  // study that is cut short keeps what it has found.
  Task<> Establish(Study& study, Knowledge& knowledge, Options options,
                   Random& random);

  // Of the cost plus prices, over the whole set. It has no position, and no
  // bound unless the cost looks convex and the model became exact.
  Finding finding;
  Action best_action;
};

// What the player's slopes have had at stake, if its cost is straight; else 0.
double LeastSpread(const Knowledge& knowledge, const Action& action,
                   const Scale& scale);

}  // namespace nashd

#endif  // AGENT_VERIFY_MODEL_PROOF_H_
