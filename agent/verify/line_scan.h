#ifndef AGENT_VERIFY_LINE_SCAN_H_
#define AGENT_VERIFY_LINE_SCAN_H_

#include <memory>

#include "agent/numeric/explorer.h"
#include "agent/numeric/line.h"
#include "agent/numeric/noise.h"
#include "agent/numeric/random.h"

namespace nashd {

// What a search of a whole line has found so far.
struct Finding {
  // The best position, and what moving there saves.
  double position = 0, gain = 0;
  // What rounding or noise could account for in `gain`.
  double uncertainty = 0;
  // How much the cost changes when the position moves by the line's scale.
  double spread = 0;
  // To the nearest local minimum, relative to that scale.
  double distance = 0;
  // How fast the cost rises just above and just below the origin, if exact.
  double rise_above = HUGE_VAL, rise_below = HUGE_VAL;
};

// Searches a whole line for a lower cost than at its origin.
class LineScan : public Explorer {
 public:
  struct Options {
    double center_cost = 0;
    // Of the first, even pass.
    int grid_points = 0;
    // Positions need not be known better than this, relative to the scale.
    double resolution = 0;
  };

  // With exact costs it refines the grid unless a parabola fits it, and then
  // follows its dips to their bottoms. With noisy ones it measures the best
  // positions again, enough to tell a gain from luck.
  static std::unique_ptr<LineScan> Create(const Line& line,
                                          const Options& options,
                                          const Noise& noise, Random& random);

  virtual Finding finding() const = 0;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_LINE_SCAN_H_
