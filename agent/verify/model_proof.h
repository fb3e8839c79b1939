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
  };

  // Looks at the cost along chords of the set, refines the model until it is
  // exact at its minimum, and bounds the gain. It fills `this` as it goes, so a
  // study that is cut short keeps what it has found.
  Task<> Establish(Study& study, Knowledge& knowledge, Options options,
                   Random& random);

  // The finding, with a spread that its own gain caps, as on a line.
  Finding Judged(const Study& study, const Scale& scale) const;

  // Of the cost plus prices, over the whole set. It has no position, and no
  // bound unless the cost looks convex and the model became exact.
  Finding finding;
  Action best_action;
  // Where the cost is lowest about the action's own size away; may be empty.
  Action softest_action;
  // See Chords.
  std::vector<Line> flat_lines;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_MODEL_PROOF_H_
