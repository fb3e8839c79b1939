#ifndef AGENT_NUMERIC_GAUGE_H_
#define AGENT_NUMERIC_GAUGE_H_

#include <optional>
#include <vector>

#include "agent/numeric/explorer.h"
#include "agent/numeric/line.h"
#include "agent/numeric/noise.h"
#include "agent/numeric/samples.h"

namespace nashd {

// Gauges noise from positions so close together that a cost is straight across
// them: three if it is exact, and `samples` if not.
//
// Costs with few digits were either rounded, or move in steps. It tells which
// by closing in on a jump: rounding leaves none larger than the last digit.
class NoiseGauge : public Explorer {
 public:
  // These give the deviation to about 30% and 15%.
  static constexpr int kFewSamples = 12, kManySamples = 48;

  // `line` and `noise` must outlive this object, and `noise` gets the result.
  NoiseGauge(const Line& line, double center_cost, int samples, Noise& noise);

  std::vector<double> Next() override;
  void Add(double position, double cost) override;

 private:
  using Positions = std::vector<double>;

  // Begins afresh, this far from the center.
  void Place(double away);
  Positions PositionsUpTo(size_t count) const;
  // Nothing unless three costs in a row are defined.
  std::optional<double> Deviation() const;
  Positions Gauge();
  Positions CloseInOnJump();

  const Line& line_;
  Noise& noise_;
  int samples_, places_ = 0;
  double center_cost_, first_ = 0, spacing_ = 0;
  std::vector<double> costs_;
  bool is_gauged_ = false, has_tried_ends_ = false;
  // Around the largest difference in cost.
  Samples jump_;
  int halvings_ = 0;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_GAUGE_H_
