#ifndef AGENT_NUMERIC_NOISE_H_
#define AGENT_NUMERIC_NOISE_H_

#include <limits>
#include <vector>

#include "agent/numeric/explorer.h"
#include "agent/numeric/line.h"

namespace nashd {

// What a player has learnt about the noise in its measurements. Random noise
// and a solver's ripple show in a gauging; rounding shows in the digits.
class Noise {
 public:
  // Takes note of any measured cost.
  void Observe(double cost);
  // Noise may grow with the cost, so a gauging holds only near its own.
  bool NeedsGauging(double cost) const;
  void SetGauged(double cost, double magnitude, double deviation);

  // Whether there is more than the rounding of a double, around this cost.
  bool IsPresent(double cost) const;
  // The standard deviation of a measurement.
  double Deviation(double cost) const;
  // The step between the values that the backend can print; 0 if unknown.
  double Quantum(double cost) const;
  // Without noise, the least error to expect of arithmetic.
  double ErrorFloor() const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(is_gauged_, gauged_cost_, magnitude_, deviation_, first_cost_,
            has_seen_cost_, has_seen_variety_, most_digits_, most_bits_,
            finest_decimal_place_);
  }

 private:
  bool is_gauged_ = false;
  double gauged_cost_ = 0, magnitude_ = 0, deviation_ = 0;
  double first_cost_ = 0;
  bool has_seen_cost_ = false, has_seen_variety_ = false;
  int most_digits_ = 0, most_bits_ = 0;
  int finest_decimal_place_ = std::numeric_limits<int>::max();
};

// Gauges noise from positions so close together that a cost is straight across
// them: three if it is exact, and `samples` if not.
class NoiseGauge : public Explorer {
 public:
  // These give the deviation to about 30% and 15%.
  static constexpr int kFewSamples = 12, kManySamples = 48;

  // `noise` must outlive this object, and gets the result.
  NoiseGauge(const Line& line, double center_cost, int samples, Noise& noise);

  std::vector<double> Next() override;
  void Add(double /*position*/, double cost) override {
    costs_.push_back(cost);
  }

 private:
  std::vector<double> PositionsUpTo(size_t count) const;

  Noise& noise_;
  int samples_;
  double center_cost_, first_, spacing_;
  std::vector<double> costs_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_NOISE_H_
