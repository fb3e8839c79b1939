#ifndef AGENT_VERIFY_LINE_SCAN_H_
#define AGENT_VERIFY_LINE_SCAN_H_

#include <memory>
#include <vector>

#include "agent/numeric/explorer.h"
#include "agent/numeric/line.h"
#include "agent/numeric/noise.h"
#include "agent/numeric/random.h"
#include "agent/verify/finding.h"

namespace nashd {

// Searches a whole line for a lower cost plus price than at its origin.
class LineScan : public Explorer {
 public:
  struct Options {
    double center_cost = 0;
    // Per unit of the position.
    double price = 0;
    // See Coverage.
    std::vector<double> landmarks;
    int grid_points = 0;
    // Positions need not be known better than this, relative to the scale.
    double resolution = 0;
    // The bound is tightened to this part of the spread, if that is not 0.
    double tolerance = 0;
  };

  virtual Finding finding() const = 0;
};

// For exact costs. It looks the harder, the less the cost is like a parabola,
// and then follows its dips to their bottoms. `line` must outlive the scan.
std::unique_ptr<LineScan> MakeExactScan(const Line& line,
                                        LineScan::Options options,
                                        const Noise& noise, Random random);

// For noisy ones. It measures the best positions again, enough to tell a gain
// from luck. `line` and `noise` must outlive the scan.
std::unique_ptr<LineScan> MakeNoisyScan(const Line& line,
                                        LineScan::Options options,
                                        const Noise& noise, Random random);

}  // namespace nashd

#endif  // AGENT_VERIFY_LINE_SCAN_H_
