#ifndef AGENT_VERIFY_FINDING_H_
#define AGENT_VERIFY_FINDING_H_

#include <optional>

#include "agent/numeric/line.h"
#include "agent/numeric/samples.h"

// What the costs sampled along a line show.
namespace nashd {

struct Finding {
  // The part of an exact cost's bound that does not count against it, since no
  // measuring could make it tighter than its rounding.
  double RoundingInBound() const;

  // The best position, and what moving there saves.
  double position = 0, gain = 0;
  // What rounding or noise could account for in `gain`.
  double uncertainty = 0;
  // What gains are judged against: the least that the cost rises when the best
  // position moves by the line's scale.
  double spread = 0;
  // To the nearest local minimum, relative to that scale.
  double distance = 0;
  // False only if the samples prove it.
  bool is_convex = true;
  // Whether positions well apart share the lowest cost.
  bool is_level = false;
  // Whether the cost is flat on several levels.
  bool has_steps = false;
  // The most that a convex cost with these samples lets any position save.
  std::optional<double> bound;
  // How many times over the errors of measurement add up in it, at best.
  double bound_terms = 1;
};

// The first sample with the lowest value.
const Sample& Lowest(const Samples& samples);

// Finding::spread. Every sample caps it: a nearer one as a parabola would, and
// a farther one as it is. So no penalty or pole can raise it, and no gain that
// lies far away is small beside it.
double Spread(const Line& line, const Samples& samples);

// Finding::is_level.
bool IsLevel(const Line& line, const Samples& samples);

// How many stretches of the line the cost is flat on, less `price` per unit.
int CountPlateaus(const Line& line, const Samples& samples, double price);

// False if a sample is above the chord of its neighbours, beyond their errors.
bool LooksConvex(const Samples& samples);

// The lowest that a convex function through the samples can be between `low`
// and `high`, which enclose them. Each secant bounds it from below outside its
// own span.
struct ConvexFloor {
  // Requires three samples.
  ConvexFloor(const Samples& samples, double low, double high);

  double value = HUGE_VAL;
  // Among the samples, it is lowest between this one and the next.
  size_t gap = 0;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_FINDING_H_
