#ifndef AGENT_VERIFY_SEARCH_LINES_H_
#define AGENT_VERIFY_SEARCH_LINES_H_

#include <vector>

#include "agent/numeric/line.h"
#include "agent/numeric/random.h"

// Lines through an action, along which to look at the cost.
namespace nashd {

// One for each component. Where it cannot move alone, the line leads to the
// nearest action in which it is on its far bound.
std::vector<Line> ComponentLines(const ActionSet& set, const Action& center,
                                 const Scale& scale);

// Up to `count` on which several components move together: towards a random
// point, or a run of neighbours, or from one component to another.
std::vector<Line> RandomLines(const ActionSet& set, const Action& center,
                              const Scale& scale, int count, Random& random);

// Towards a few corners, moving only the components that are off their bounds.
// That is where a discount on volume would take a plan that is spread evenly.
// None in a box, where each component can get there alone.
std::vector<Line> CornerLines(const ActionSet& set, const Action& center,
                              const Scale& scale, Random& random);

// Towards the lower bounds, the upper ones and zero, in all components at once.
// No line is given twice.
std::vector<Line> DiagonalLines(const ActionSet& set, const Action& center,
                                const Scale& scale);

// What `prices` per component charge per unit of the line's position.
double PriceAlong(const Line& line, absl::Span<const double> prices);

// Appends the line to the action that is nearest to `target`, if there is one.
void AddLineTowards(Action target, const ActionSet& set, const Action& center,
                    const Scale& scale, std::vector<Line>& lines);

}  // namespace nashd

#endif  // AGENT_VERIFY_SEARCH_LINES_H_
