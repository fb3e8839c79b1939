#include "agent/verify/chords.h"

#include <algorithm>
#include <deque>

#include "agent/verify/finding.h"

namespace nashd {
namespace {

class Chord : public Explorer {
 public:
  Chord(const Line& line, const Study& study, int inner_points, Random& random)
      : noise_(study.noise()), positions_({line.origin, line.low, line.high}) {
    for (int k = 0; k < inner_points; ++k) {
      const double part = (k + 0.1 + 0.8 * random.Uniform()) / inner_points;
      positions_.push_back(std::lerp(line.low, line.high, part));
    }
    // On a generous range, those are all far from the action.
    const bool is_generous = line.length() / inner_points > 3 * line.scale;
    for (const double side :
         {line.origin - line.scale, line.origin + line.scale}) {
      if (is_generous && line.low < side && side < line.high)
        positions_.push_back(side);
    }
  }

  std::vector<double> Next() override { return std::exchange(positions_, {}); }
  void Add(double position, double cost) override {
    Insert(samples_,
           {position, cost, RoundingError(cost, noise_.ErrorFloor())});
  }

  const Samples& samples() const { return samples_; }

 private:
  const Noise& noise_;
  std::vector<double> positions_;
  Samples samples_;
};

}  // namespace

Task<Chords> SampleChords(Study& study, std::vector<Line> lines,
                          int inner_points, Vector prices, Random& random) {
  std::deque<Chord> explorers;
  std::vector<Study::Job> jobs;
  jobs.reserve(lines.size());
  for (const Line& line : lines)
    jobs.push_back(
        {&line, &explorers.emplace_back(line, study, inner_points, random)});
  co_await study.Explore(std::move(jobs));

  Chords chords;
  std::vector<double> spreads;
  for (size_t k = 0; k < lines.size(); ++k) {
    const Line& line = lines[k];
    const Samples& samples = explorers[k].samples();
    for (const Sample& sample : samples)
      chords.samples.emplace_back(
          line.At(sample.position, study.set(), study.center()), sample);
    chords.look_convex = chords.look_convex && LooksConvex(samples);
    double price = 0;
    for (const auto& [j, weight] : line.direction) price += weight * prices[j];
    const auto [lowest, highest] =
        std::ranges::minmax(samples, {}, &Sample::value);
    if (price == 0 && !IsBelow(lowest, highest)) continue;
    spreads.push_back(
        std::max(Spread(line, samples, *study.center_cost()),
                 std::abs(price) * std::min(line.scale, line.length())));
  }
  std::ranges::sort(spreads);
  if (!spreads.empty()) chords.spread = spreads[(spreads.size() - 1) / 2];
  co_return chords;
}

}  // namespace nashd
