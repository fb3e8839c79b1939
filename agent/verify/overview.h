#ifndef AGENT_VERIFY_OVERVIEW_H_
#define AGENT_VERIFY_OVERVIEW_H_

#include <vector>

#include "agent/source/cuts/knowledge.h"
#include "agent/verify/chords.h"

namespace nashd {

// What chords across the whole set show of a cost, before its model is asked.
struct Overview {
  Chords chords;
  // The action's size, in the frame's units.
  double reach = 0;
  // Whether the cost was the model's one plane on all chords.
  bool is_plane = false;
  // Those of the chords on which a dip could hide.
  std::vector<Line> lines_to_search;
};

// Chooses the chords through the center of `study`, and samples them. `prices`
// are per unit of each component. The references must outlive the task.
Task<Overview> LookAlongChords(Study& study, const Learning& learning,
                               Scale scale, Vector prices, Random& random);

// The size of the largest component.
double SizeOf(const Action& action, const ActionSet& set, const Scale& scale);

}  // namespace nashd

#endif  // AGENT_VERIFY_OVERVIEW_H_
