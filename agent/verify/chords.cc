#include "agent/verify/chords.h"

#include <algorithm>
#include <deque>

#include "agent/verify/coverage.h"
#include "agent/verify/finding.h"
#include "agent/verify/search_lines.h"

namespace nashd {
namespace {

constexpr int kDiagonalGridPoints = 5;

class Chord : public Explorer {
 public:
  Chord(const Line& line, std::vector<double> positions, const Noise& noise)
      : noise_(noise), positions_(std::move(positions)) {
    positions_.push_back(line.origin);
  }

  std::vector<double> Next() override { return std::exchange(positions_, {}); }
  void Add(double position, double cost) override {
    if (!IsDefined(cost)) return;
    Insert(samples_,
           {position, cost, RoundingError(cost, noise_.ErrorFloor())});
  }

  const Samples& samples() const { return samples_; }

 private:
  const Noise& noise_;
  std::vector<double> positions_;
  Samples samples_;
};

std::vector<double> ThinlyAlong(const Line& line, int inner_points,
                                Random& random) {
  std::vector<double> positions = {line.low, line.high};
  for (int k = 0; k < inner_points; ++k) {
    const double part = (k + 0.1 + 0.8 * random.Uniform()) / inner_points;
    positions.push_back(std::lerp(line.low, line.high, part));
  }
  // On a generous range, those are all far from the action.
  const bool is_generous = line.length() / inner_points > 3 * line.scale;
  for (const double side :
       {line.origin - line.scale, line.origin + line.scale}) {
    if (is_generous && line.low < side && side < line.high)
      positions.push_back(side);
  }
  return positions;
}

}  // namespace

Task<Chords> SampleChords(Study& study, std::vector<Line> lines,
                          std::vector<Line> diagonals, int inner_points,
                          std::vector<double> prices, Random& random) {
  const size_t thin_lines = lines.size();
  lines.insert(lines.end(), diagonals.begin(), diagonals.end());
  std::deque<Chord> explorers;
  std::vector<Study::Job> jobs;
  jobs.reserve(lines.size());
  for (const Line& line : lines) {
    std::vector<double> positions =
        jobs.size() < thin_lines
            ? ThinlyAlong(line, inner_points, random)
            : Coverage(line, {}, kDiagonalGridPoints, random.Fork())
                  .Extend(Coverage::Effort::kParabola);
    jobs.push_back({&line, &explorers.emplace_back(line, std::move(positions),
                                                   study.noise())});
  }
  co_await study.Explore(std::move(jobs));

  Chords chords;
  std::vector<double> spreads;
  for (size_t k = 0; k < lines.size(); ++k) {
    const Line& line = lines[k];
    Samples samples = explorers[k].samples();
    chords.look_convex = chords.look_convex && LooksConvex(samples);
    if (CountPlateaus(line, samples, 0) > 0) chords.flat_lines.push_back(line);
    const double price = PriceAlong(line, prices);
    for (Sample& sample : samples) {
      chords.samples.emplace_back(
          line.At(sample.position, study.set(), study.center()), sample);
      sample.value += price * (sample.position - line.origin);
    }
    if (price == 0 && IsLevel(line, samples)) continue;
    spreads.push_back(
        std::max(Spread(line, samples),
                 std::abs(price) * std::min(line.scale, line.length())));
  }
  std::ranges::sort(spreads);
  if (!spreads.empty()) chords.spread = spreads[(spreads.size() - 1) / 2];
  co_return chords;
}

}  // namespace nashd
