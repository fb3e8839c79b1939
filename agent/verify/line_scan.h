#ifndef AGENT_VERIFY_LINE_SCAN_H_
#define AGENT_VERIFY_LINE_SCAN_H_

#include <memory>

#include "agent/numeric/explorer.h"
#include "agent/numeric/line.h"
#include "agent/numeric/noise.h"
#include "agent/numeric/random.h"
#include "agent/verify/finding.h"

namespace nashd {

// Searches a whole line for a lower cost than at its origin.
class LineScan : public Explorer {
 public:
  struct Options {
    double center_cost = 0;
    // Of the first, even pass.
    int grid_points = 0;
    // Positions need not be known better than this, relative to the scale.
    double resolution = 0;
    // The bound is tightened to this part of the spread, if that is not 0.
    double tolerance = 0, least_spread = 0;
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
