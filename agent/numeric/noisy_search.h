#ifndef AGENT_NUMERIC_NOISY_SEARCH_H_
#define AGENT_NUMERIC_NOISY_SEARCH_H_

#include <array>
#include <optional>
#include <vector>

#include "agent/numeric/line_search.h"

namespace nashd {

// LineSearch for noisy measurements. It fits a cubic across a window that is as
// wide as the cost allows, since a wide one drowns the noise best. The terms
// beyond the cubic tell when a kink must be fitted or the window shrink, and
// the highest ones how large the noise is. It bridges undefined positions
// within the window, and ends the line before those at its rim.
class NoisySearch : public Explorer {
 public:
  static constexpr int kLeastSamples = 16, kMostSamples = 20'000;

  struct Options {
    double origin = 0, low = 0, high = 0;
    double half_width = 0;
    // For one window, and for all together.
    int samples = kLeastSamples;
    int64_t allowance = 0;
    // The noise at the origin.
    double deviation = 0;
    double price = 0, pull = 0;
  };

  explicit NoisySearch(const Options& options)
      : options_(options),
        center_(options.origin),
        half_width_(options.half_width) {}

  std::vector<double> Next() override;
  void Add(double position, double cost) override;

  // These are valid once Next has returned nothing.
  const Minimum& minimum() const { return minimum_; }
  // The one to begin with next time.
  double half_width() const { return half_width_; }

 private:
  // In Chebyshev polynomials, over the window mapped to [-1, 1].
  struct Fit {
    double SlopeAt(double t) const;
    double CurvatureAt(double t) const {
      return 4 * terms[2] + 24 * terms[3] * t;
    }
    double LowestPoint() const;
    // Of the terms beyond the cubic, in standard errors.
    double Misfit() const;

    std::array<double, 6> terms{};
    // The standard error of each term, and the deviation of a sample.
    double error = 0, deviation = 0;
  };

  // A term weight * |t - place|.
  struct Kink {
    double place = 0, weight = 0;
  };

  // Returns whether the window can be fitted. If not, it narrows the line.
  bool BridgeHoles();
  // Returns whether the minimum is known well enough.
  bool Evaluate();
  Fit FitWindow(const Kink& without) const;
  // The one that, with a parabola, explains the window best.
  Kink BestKink() const;
  // Returns whether one kink explains the misfit.
  bool LocateWithKink();
  void Locate(const Fit& fit);
  // Returns whether another window is called for.
  bool Reconsider(const Fit& fit);

  Options options_;
  double center_, half_width_;
  std::vector<double> angles_, values_;
  // How far beyond each end of the line the cost was undefined; 0 if nowhere.
  double hole_below_ = 0, hole_above_ = 0;
  int windows_ = 0, narrowings_ = 0;
  bool has_shrunk_ = false;
  Minimum minimum_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_NOISY_SEARCH_H_
