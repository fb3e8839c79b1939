#ifndef AGENT_VERIFY_MODEL_PROOF_H_
#define AGENT_VERIFY_MODEL_PROOF_H_

#include "agent/source/cuts/bundle.h"
#include "agent/verify/finding.h"

namespace nashd {

// What a player's model proves about the center of a study.
struct ModelProof {
  struct Options {
    Bundle::Options bundle;
    Scale scale;
    // What the prices charge for a move of the action's size. It is the
    // yardstick of a player that they leave indifferent.
    double stake = 0;
  };

  // What is no gain, for a cost that is straight in some direction at its
  // minimum. For any other, all are 0.
  struct Ties {
    // Planes place their kinks only so well. A line that runs along those may
    // gain this much, per unit of the frame, just by getting onto them.
    double kink_error = 0;
    // Between prices that all but tie, the least rise is none to speak of. This
    // is then the least yardstick, and the gain that it allows.
    double stake = 0, gain = 0;
  };

  // Looks at the cost along chords of the set, refines the model until it is
  // exact at its minimum, and bounds the gain. It fills `this` as it goes, so a
  // study that is cut short keeps what it has found.
  Task<> Establish(Study& study, Knowledge& knowledge, Options options,
                   Random& random);

  // Any less is put down to errors and ties, however far off it lies.
  double LeastGain() const {
    return 2 * (finding.uncertainty + ties.kink_error) + ties.gain;
  }
  // The finding, with a spread that its own gain caps, as on a line.
  Finding Judged(const Study& study, const Scale& scale) const;

  // Of the cost plus prices, over the whole set. It has no position, and no
  // bound unless the cost looks convex and the model became exact.
  Finding finding;
  Action best_action;
  // Where the cost is lowest about the action's own size away; may be empty.
  Action softest_action;
  // Whether the cost was one plane on all chords.
  bool is_plane = false;
  Ties ties;
  // Those of the chords that call for a search.
  std::vector<Line> flat_lines;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_MODEL_PROOF_H_
