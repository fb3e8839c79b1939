#ifndef AGENT_VERIFY_CHORDS_H_
#define AGENT_VERIFY_CHORDS_H_

#include <utility>
#include <vector>

#include "agent/numeric/random.h"
#include "agent/numeric/samples.h"
#include "agent/numeric/study.h"

namespace nashd {

// The cost along lines through the center, from end to end: sampled too thinly
// for a search, but enough to see how it varies, and to catch it out if it is
// not convex.
struct Chords {
  // Those that are defined, without prices.
  std::vector<std::pair<Action, Sample>> samples;
  bool look_convex = true;
  // Those on which the cost is flat in places, so that a dip could hide there.
  std::vector<Line> flat_lines;
  // As in Finding, prices included. It is the median over the lines on which
  // the cost changes at all.
  double spread = 0;
};

// Takes one request. `lines` get `inner_points` each, and `diagonals` are
// sampled on every scale. `prices` are per unit of each component.
Task<Chords> SampleChords(Study& study, std::vector<Line> lines,
                          std::vector<Line> diagonals, int inner_points,
                          std::vector<double> prices, Random& random);

}  // namespace nashd

#endif  // AGENT_VERIFY_CHORDS_H_
