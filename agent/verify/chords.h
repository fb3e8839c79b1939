#ifndef AGENT_VERIFY_CHORDS_H_
#define AGENT_VERIFY_CHORDS_H_

#include <utility>
#include <vector>

#include "agent/numeric/matrix.h"
#include "agent/numeric/random.h"
#include "agent/numeric/samples.h"
#include "agent/numeric/study.h"

namespace nashd {

// The cost along lines through the center, from end to end: sampled too thinly
// for a search, but enough to see how it varies, and to catch it out if it is
// not convex.
struct Chords {
  std::vector<std::pair<Action, Sample>> samples;
  bool look_convex = true;
  // As in Finding, prices included. It is the median over the lines on which
  // the cost changes at all, so that a penalty along some of them does not make
  // every gain look small.
  double spread = 0;
};

// Takes one request. `prices` are per unit of each component.
Task<Chords> SampleChords(Study& study, std::vector<Line> lines,
                          int inner_points, Vector prices, Random& random);

}  // namespace nashd

#endif  // AGENT_VERIFY_CHORDS_H_
