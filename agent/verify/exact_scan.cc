#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "agent/numeric/line_search.h"
#include "agent/numeric/undefined.h"
#include "agent/verify/coverage.h"
#include "agent/verify/line_scan.h"

namespace nashd {
namespace {

// Two samples this near, relative to the scale, leave a parabola a tenth of the
// default tolerance to hide a gain in.
constexpr double kNearOrigin = 3e-4;
constexpr int kBendPasses = 3, kMostBoundProbes = 8;
constexpr size_t kMostDips = 6;
// Rounding is taken to hide no more than this part of the spread. The noise may
// have been gauged inside a penalty, where there is far more of it.
constexpr double kMostRounding = 1e-9;
// A lower step may hide on or beside a plateau, so no gap there is left wider
// than this part of it.
constexpr double kPlateauGap = 0.15;

class ExactScan : public LineScan {
 public:
  ExactScan(const Line& line, Options options, const Noise& noise,
            Random random)
      : line_(line),
        options_(std::move(options)),
        error_floor_(noise.ErrorFloor()),
        least_floor_(noise.rounding_of_terms()),
        coverage_(line, options_.landmarks, options_.grid_points, random) {
    Note(line.origin, options_.center_cost);
  }

  std::vector<double> Next() override {
    if (!effort_) return FirstPass();
    if (dips_.empty()) {
      LimitErrorFloor();
      if (const Effort needed = NeededEffort(); needed > *effort_) {
        effort_ = needed;
        if (Positions more = coverage_.Extend(needed); !more.empty())
          return more;
      }
      if (bend_passes_++ < kBendPasses) {
        if (Positions bends = AroundBends(); !bends.empty()) return bends;
      }
      FindDips();
    }
    if (Positions next = FollowDips(); !next.empty()) return next;
    return TightenBound();
  }

  void Add(double position, double cost) override {
    Note(position, cost);
    if (dip_ < dips_.size()) dips_[dip_].Add(position, cost + Charge(position));
  }

  Finding finding() const override {
    const Sample& best = Lowest(samples_);
    Finding found{
        .position = best.position,
        .gain = options_.center_cost - best.value,
        .uncertainty = 2 * best.error,
        .spread = Spread(line_, samples_),
        .distance = distance_,
        .is_convex = LooksConvex(samples_),
        .is_level = IsLevel(line_, samples_),
        .has_steps = CountPlateaus(line_, samples_, options_.price) > 2};
    if (found.is_convex && samples_.size() > 2)
      found.bound = options_.center_cost + best.error - Floor().value;
    return found;
  }

 private:
  using Positions = std::vector<double>;
  using Effort = Coverage::Effort;

  double Charge(double position) const {
    return options_.price * (position - line_.origin);
  }

  void Note(double position, double cost) {
    if (!IsDefined(cost)) return holes_.push_back(position);
    const double charge = Charge(position);
    Insert(samples_,
           {position, cost + charge,
            RoundingError(std::abs(cost) + std::abs(charge), error_floor_)});
  }

  Positions FirstPass() {
    effort_ = Effort::kParabola;
    Positions positions = coverage_.Extend(*effort_);
    const double near = kNearOrigin * std::min(line_.scale, line_.length());
    for (const double side : {line_.origin - near, line_.origin + near}) {
      if (line_.low < side && side < line_.high) positions.push_back(side);
    }
    return positions;
  }

  void LimitErrorFloor() {
    Samples bare = samples_;
    for (Sample& sample : bare) sample.error = RoundingError(sample.value, 0);
    const double floor = std::min(
        error_floor_,
        std::max({least_floor_, kMostRounding * Spread(line_, bare),
                  3 * Noise::kNegligible * std::abs(options_.center_cost)}));
    for (size_t k = 0; k < samples_.size(); ++k) {
      samples_[k].error =
          std::max(samples_[k].error - error_floor_, bare[k].error) + floor;
    }
    error_floor_ = floor;
  }

  Effort NeededEffort() const {
    if (CountPlateaus(line_, samples_, options_.price) > 0)
      return Effort::kFlat;
    if (!holes_.empty() || !LooksConvex(samples_)) return Effort::kIrregular;
    return IsParabola() ? Effort::kParabola : Effort::kConvex;
  }

  bool IsParabola() const {
    for (size_t k = 0; k + 3 < samples_.size(); ++k) {
      const Parabola here(samples_, k);
      if (here.Mismatch(Parabola(samples_, k + 1)) >
          1e-9 * std::abs(here.curvature())) {
        return false;
      }
    }
    return true;
  }

  // A dip between samples bends the cost the wrong way at its rims.
  Positions AroundBends() const {
    std::vector<std::pair<double, double>> gaps;  // Minus the bend, and where.
    if (effort_ == Effort::kParabola) return {};
    for (size_t k = 0; k + 2 < samples_.size(); ++k) {
      const Parabola piece(samples_, k);
      if (!piece.IsConcave()) continue;
      for (const size_t gap : {k, k + 1}) {
        const double from = samples_[gap].position,
                     to = samples_[gap + 1].position;
        gaps.emplace_back(piece.curvature() * (to - from) * (to - from),
                          std::midpoint(from, to));
      }
    }
    std::sort(gaps.begin(), gaps.end());
    Positions positions;
    for (const auto& [bend, middle] : gaps) {
      if (std::ssize(positions) < options_.grid_points / 2 &&
          std::count(positions.begin(), positions.end(), middle) == 0) {
        positions.push_back(middle);
      }
    }
    return positions;
  }

  // The dip that the origin is in comes first, then the lowest others.
  void FindDips() {
    const auto falls = [&](size_t from, size_t to) {
      return to < samples_.size() && IsBelow(samples_[to], samples_[from]);
    };
    size_t own = 0;
    while (samples_[own].position != line_.origin) ++own;
    while (falls(own, own - 1)) --own;
    while (falls(own, own + 1)) ++own;
    std::vector<size_t> bottoms;
    // Over each run of equal samples.
    for (size_t first = 0, last = 0; first < samples_.size(); first = ++last) {
      while (last + 1 < samples_.size() && !falls(last, last + 1) &&
             !falls(last + 1, last))
        ++last;
      if (!falls(first, first - 1) && !falls(last, last + 1) &&
          (own < first || own > last))
        bottoms.push_back(first);
    }
    std::ranges::stable_sort(bottoms, {},
                             [&](size_t k) { return samples_[k].value; });
    bottoms.insert(bottoms.begin(), own);
    bottoms.resize(std::min(bottoms.size(), kMostDips));
    for (const size_t bottom : bottoms) {
      size_t first = bottom, last = bottom;
      while (first > 0 && !falls(first, first - 1)) --first;
      while (last + 1 < samples_.size() && !falls(last, last + 1)) ++last;
      AddDip(first, bottom, last);
    }
  }

  void AddDip(size_t first, size_t bottom, size_t last) {
    // Beyond the outermost samples, only holes were found.
    const double low = first == 0 ? line_.low : samples_[first].position,
                 high = last + 1 == samples_.size() ? line_.high
                                                    : samples_[last].position;
    dips_.emplace_back(
        LineSearch::Options{.origin = samples_[bottom].position,
                            .low = low,
                            .high = high,
                            .step = (high - low) / 4,
                            .resolution = options_.resolution * line_.scale,
                            .error_floor = error_floor_,
                            .plateau_gap = kPlateauGap},
        Samples(&samples_[first], &samples_[last] + 1), holes_);
  }

  Positions FollowDips() {
    for (; dip_ < dips_.size(); ++dip_, has_visited_bottom_ = false) {
      if (Positions next = dips_[dip_].Next(); !next.empty()) return next;
      const Minimum& minimum = dips_[dip_].minimum();
      const double bottom = std::clamp(minimum.position, line_.low, line_.high);
      const double distance =
          std::max(0.0, std::abs(bottom - line_.origin) - minimum.blur);
      if (dip_ == 0) distance_ = distance / line_.scale;
      // A parabola's vertex is a prediction; a gain must be measured.
      if (minimum.shape == Minimum::Shape::kSmooth &&
          bottom == minimum.position &&
          minimum.curvature * distance * distance >
              RoundingError(options_.center_cost, error_floor_) &&
          !std::exchange(has_visited_bottom_, true)) {
        return {bottom};
      }
    }
    return {};
  }

  ConvexFloor Floor() const {
    double low = line_.low, high = line_.high;
    for (const double hole : holes_) {
      if (hole < samples_.front().position) low = std::max(low, hole);
      if (hole > samples_.back().position) high = std::min(high, hole);
    }
    return {samples_, low, high};
  }

  // Where no gain was found but the samples still leave room for one, the next
  // goes there, beside the lower end of the gap.
  Positions TightenBound() {
    const Finding found = finding();
    const double allowed =
        options_.tolerance / 2 *
            std::max(found.spread, std::abs(options_.price) *
                                       std::min(line_.scale, line_.length())) +
        4 * found.uncertainty;
    if (options_.tolerance == 0 || found.bound.value_or(0) <= allowed ||
        found.gain > allowed || ++bound_probes_ > kMostBoundProbes) {
      return {};
    }
    const size_t gap = Floor().gap;
    const auto [low, high] =
        std::minmax(samples_[gap], samples_[gap + 1],
                    [](auto& a, auto& b) { return a.value < b.value; });
    // The last one may have hit a hole.
    const double variation = 1 - 0.01 * bound_probes_;
    return {std::lerp(
        low.position, high.position,
        variation * std::clamp(allowed / *found.bound / 2, 1e-4, 0.4))};
  }

  const Line& line_;
  Options options_;
  double error_floor_, least_floor_;
  Coverage coverage_;
  std::optional<Effort> effort_;
  // With the price.
  Samples samples_;
  Positions holes_;
  int bend_passes_ = 0, bound_probes_ = 0;
  std::vector<LineSearch> dips_;
  size_t dip_ = 0;
  bool has_visited_bottom_ = false;
  double distance_ = 0;
};

}  // namespace

std::unique_ptr<LineScan> MakeExactScan(const Line& line,
                                        LineScan::Options options,
                                        const Noise& noise, Random random) {
  return std::make_unique<ExactScan>(line, std::move(options), noise, random);
}

}  // namespace nashd
