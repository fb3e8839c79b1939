#ifndef AGENT_VERIFY_COVERAGE_H_
#define AGENT_VERIFY_COVERAGE_H_

#include <vector>

#include "agent/numeric/line.h"
#include "agent/numeric/random.h"

namespace nashd {

// Chooses where to sample a line so that nothing can hide on any scale: uneven
// steps from end to end, and ladders whose rungs grow outwards from the ends,
// from zero, from the origin and from the landmarks.
class Coverage {
 public:
  // By what the cost has looked like so far.
  enum class Effort { kParabola, kConvex, kIrregular, kFlat };

  // The grid of a scalar's first pass. With fewer points, ladders thin out too.
  static constexpr int kFullGrid = 16;

  // `line` must outlive this object.
  Coverage(const Line& line, std::vector<double> landmarks, int grid_points,
           Random random);

  // The positions that `effort` adds to those given out before. They never
  // include the origin.
  std::vector<double> Extend(Effort effort);

 private:
  // Unless another is within `clearance` of it.
  void Add(double position, double clearance);
  void AddGrid(int points);
  void AddLadder(double from, double shortest, double longest, double ratio);

  const Line& line_;
  std::vector<double> landmarks_;
  int grid_points_;
  Random random_;
  // The first is in ascending order, and includes the second.
  std::vector<double> covered_, fresh_;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_COVERAGE_H_
