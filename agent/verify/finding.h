#ifndef AGENT_VERIFY_FINDING_H_
#define AGENT_VERIFY_FINDING_H_

#include <optional>

#include "agent/numeric/line.h"
#include "agent/numeric/samples.h"

// What the costs sampled along a line show.
namespace nashd {

struct Finding {
  // The best position, and what moving there saves.
  double position = 0, gain = 0;
  // What rounding or noise could account for in `gain`.
  double uncertainty = 0;
  // How much the cost changes when the position moves by the line's scale.
  double spread = 0;
  // To the nearest local minimum, relative to that scale.
  double distance = 0;
  // False only if the samples prove it.
  bool is_convex = true;
  // The most that a convex cost with these samples lets any position save.
  std::optional<double> bound;
};

// Finding::spread.
double Spread(const Line& line, const Samples& samples, double center_cost);

// False if a sample is above the chord of its neighbours, beyond their errors.
bool LooksConvex(const Samples& samples);

// The lowest that a convex function through the samples can be between the
// first and the last. Each secant bounds it from below outside its own span.
struct ConvexFloor {
  // Requires three samples.
  explicit ConvexFloor(const Samples& samples);

  double value = HUGE_VAL;
  // It is that low between this sample and the next.
  size_t gap = 0;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_FINDING_H_
