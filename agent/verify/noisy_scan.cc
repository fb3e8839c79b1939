#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "agent/numeric/undefined.h"
#include "agent/verify/coverage.h"
#include "agent/verify/line_scan.h"

namespace nashd {
namespace {

// A sample's error, in standard deviations.
constexpr double kSampleDeviations = 2;

class NoisyScan : public LineScan {
 public:
  NoisyScan(const Line& line, Options options, const Noise& noise,
            Random random)
      : line_(line),
        options_(std::move(options)),
        noise_(noise),
        coverage_(line, options_.landmarks, options_.grid_points, random) {
    Note(line.origin, options_.center_cost);
  }

  std::vector<double> Next() override {
    std::vector<double> positions;
    if (++pass_ == 1) positions = coverage_.Extend(Coverage::Effort::kConvex);
    if (pass_ == 2 && IsMostlyFlat())
      positions = coverage_.Extend(Coverage::Effort::kFlat);
    if (positions.empty() && finalists_.empty()) positions = RepeatTheBest();
    return positions;
  }

  void Add(double position, double cost) override {
    if (!IsDefined(cost)) return;
    cost += options_.price * (position - line_.origin);
    if (finalists_.empty()) return Note(position, cost);
    std::ranges::min_element(finalists_, {}, [&](const Finalist& finalist) {
      return std::abs(finalist.position - position);
    })->costs.push_back(cost - options_.center_cost);
  }

  Finding finding() const override {
    const double center = options_.center_cost;
    Finding found{.position = line_.origin,
                  .spread = Spread(line_, samples_),
                  .is_level = IsMostlyFlat()};
    const auto consider = [&](double position, double gain) {
      if (gain > found.gain)
        std::tie(found.position, found.gain) = std::pair(position, gain);
    };
    if (finalists_.empty() || finalists_.back().costs.size() < 2 ||
        finalists_[0].costs.size() < 2) {
      // The budget cut the repeats short.
      for (const Sample& s : samples_) consider(s.position, center - s.value);
      found.uncertainty = 4 * noise_.Deviation(center);
      return found;
    }
    double variance = std::pow(noise_.Deviation(center), 2);
    for (const Finalist& finalist : finalists_) {
      if (finalist.costs.size() < 2) continue;
      consider(finalist.position, finalists_[0].Mean() - finalist.Mean());
      variance = std::max(variance, finalist.Variance());
    }
    const auto repeats = static_cast<double>(finalists_.back().costs.size());
    found.uncertainty =
        2 * std::sqrt(2 * variance / repeats) + noise_.Quantum(center);
    return found;
  }

 private:
  struct Finalist {
    double Mean() const {
      return std::accumulate(costs.begin(), costs.end(), 0.0) /
             static_cast<double>(costs.size());
    }
    double Variance() const {
      double squares = 0;
      for (const double cost : costs) squares += std::pow(cost - Mean(), 2);
      return squares / static_cast<double>(costs.size() - 1);
    }

    double position;
    std::vector<double> costs;
  };

  void Note(double position, double cost) {
    Insert(samples_,
           {position, cost, kSampleDeviations * noise_.Deviation(cost)});
  }

  bool IsMostlyFlat() const {
    const Sample center{
        line_.origin, options_.center_cost,
        kSampleDeviations * noise_.Deviation(options_.center_cost)};
    return 2 * std::ranges::count_if(samples_,
                                     [&](const Sample& sample) {
                                       return !IsBelow(sample, center) &&
                                              !IsBelow(center, sample);
                                     }) >
           std::ssize(samples_);
  }

  std::vector<double> RepeatTheBest() {
    Samples ranked = samples_;
    std::erase_if(ranked, [&](auto& s) { return s.position == line_.origin; });
    std::ranges::stable_sort(ranked, {}, &Sample::value);
    finalists_ = {{line_.origin}};
    for (size_t k = 0; k < std::min<size_t>(ranked.size(), 2); ++k)
      finalists_.push_back({ranked[k].position});
    std::vector<double> positions;
    // Not quite the same position, in case the noise depends on it.
    for (const Finalist& finalist : finalists_) {
      const double room =
          std::midpoint(line_.low, line_.high) - finalist.position;
      const double nudge = std::copysign(
          1e-8 * std::min({line_.scale, line_.length(),
                           std::max(std::abs(finalist.position), 1.0)}),
          room);
      for (int k = 1; k <= options_.grid_points; ++k)
        positions.push_back(finalist.position + k * nudge);
    }
    return positions;
  }

  const Line& line_;
  Options options_;
  const Noise& noise_;
  Coverage coverage_;
  // With the price.
  Samples samples_;
  std::vector<Finalist> finalists_;
  int pass_ = 0;
};

}  // namespace

std::unique_ptr<LineScan> MakeNoisyScan(const Line& line,
                                        LineScan::Options options,
                                        const Noise& noise, Random random) {
  return std::make_unique<NoisyScan>(line, std::move(options), noise, random);
}

}  // namespace nashd
