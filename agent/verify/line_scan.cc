#include "agent/verify/line_scan.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "agent/numeric/line_search.h"
#include "agent/numeric/samples.h"

namespace nashd {
namespace {

using Positions = std::vector<double>;

// Both ends, and uneven steps between, so that nothing periodic can hide.
Positions Grid(const Line& line, int points, Random& random) {
  Positions grid = {line.low, line.high};
  for (int k = 1; k < points - 1; ++k) {
    const double part = (k + 0.4 * (random.Uniform() - 0.5)) / (points - 1);
    grid.push_back(std::lerp(line.low, line.high, part));
  }
  return grid;
}

// Steps that grow fourfold from the origin, for what the grid is too coarse
// for.
void AddLadder(const Line& line, double first, int grid_points,
               Positions& positions) {
  const double last = line.length() / grid_points;
  for (int rung = 0; rung < 20 && std::ldexp(first, 2 * rung) < last; ++rung) {
    for (const double sign : {-1, 1}) {
      const double position = line.origin + sign * std::ldexp(first, 2 * rung);
      if (line.low < position && position < line.high) {
        positions.push_back(position);
      }
    }
  }
}

class ExactScan : public LineScan {
 public:
  ExactScan(const Line& line, const Options& options, double error_floor,
            Positions grid)
      : line_(line),
        options_(options),
        error_floor_(error_floor),
        grid_(std::move(grid)) {
    Add(line.origin, options.center_cost);
  }

  Positions Next() override {
    constexpr int kBendPasses = 3;
    if (pass_++ == 0) return FirstPass();
    if (pass_ == 2 && !IsParabola()) return SecondPass();
    if (pass_ <= 2 + kBendPasses) {
      if (Positions bends = AroundBends(); !bends.empty()) return bends;
      pass_ = 2 + kBendPasses;
    }
    if (dips_.empty()) FindDips();
    if (Positions next = FollowDips(); !next.empty()) return next;
    return TightenBound();
  }

  void Add(double position, double cost) override {
    Insert(samples_, {position, cost, RoundingError(cost, error_floor_)});
    if (dip_ < dips_.size()) dips_[dip_].Add(position, cost);
  }

  Finding finding() const override {
    const Sample& best =
        *std::min_element(samples_.begin(), samples_.end(),
                          [](auto& a, auto& b) { return a.value < b.value; });
    Finding found{best.position, options_.center_cost - best.value,
                  2 * best.error, Spread(line_, samples_, options_.center_cost),
                  distance_};
    found.is_convex = LooksConvex(samples_);
    if (found.is_convex && samples_.size() > 2)
      found.bound =
          options_.center_cost + best.error - ConvexFloor(samples_).value;
    return found;
  }

 private:
  Positions FirstPass() const {
    // Two samples this near leave a parabola a tenth of the default tolerance
    // to hide a gain in.
    const double near = 3e-4 * std::min(line_.scale, line_.length());
    Positions positions = grid_;
    for (const double side : {line_.origin - near, line_.origin + near}) {
      if (line_.low < side && side < line_.high) positions.push_back(side);
    }
    if (line_.length() > 1e3 * line_.scale) {
      AddLadder(line_, line_.scale, options_.grid_points, positions);
    }
    return positions;
  }

  Positions SecondPass() const {
    Positions grid = grid_, positions;
    std::sort(grid.begin(), grid.end());
    for (size_t k = 1; k < grid.size(); ++k) {
      positions.push_back(std::midpoint(grid[k - 1], grid[k]));
    }
    if (line_.length() <= 1e3 * line_.scale) {
      AddLadder(line_, line_.scale / 4, 2 * options_.grid_points, positions);
    }
    return positions;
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
    for (size_t k = 0; k + 2 < samples_.size() && !IsParabola(); ++k) {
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
    constexpr size_t kMaxDips = 6;
    const auto falls = [&](size_t from, size_t to) {
      return to < samples_.size() && IsBelow(samples_[to], samples_[from]);
    };
    size_t own = 0;
    while (samples_[own].position != line_.origin) ++own;
    while (falls(own, own - 1)) --own;
    while (falls(own, own + 1)) ++own;
    std::vector<size_t> bottoms;
    for (size_t k = 0; k < samples_.size(); ++k) {
      const bool is_walled = (k == 0 || falls(k - 1, k)) &&
                             (k + 1 == samples_.size() || falls(k + 1, k));
      if (k != own && is_walled) bottoms.push_back(k);
    }
    std::stable_sort(bottoms.begin(), bottoms.end(), [&](size_t a, size_t b) {
      return samples_[a].value < samples_[b].value;
    });
    bottoms.insert(bottoms.begin(), own);
    bottoms.resize(std::min(bottoms.size(), kMaxDips));
    for (const size_t bottom : bottoms) {
      size_t first = bottom, last = bottom;
      while (first > 0 && !falls(first, first - 1)) --first;
      while (last + 1 < samples_.size() && !falls(last, last + 1)) ++last;
      const double low = samples_[first].position,
                   high = samples_[last].position;
      dips_.emplace_back(
          LineSearch::Options{.origin = samples_[bottom].position,
                              .low = low,
                              .high = high,
                              .step = (high - low) / 4,
                              .resolution = options_.resolution * line_.scale,
                              .error_floor = error_floor_},
          Samples(&samples_[first], &samples_[last] + 1));
    }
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

  // Where no gain was found but the samples still leave room for one, the next
  // goes there, beside the lower end of the gap.
  Positions TightenBound() {
    constexpr int kMostProbes = 8;
    const Finding found = finding();
    const double allowed =
        options_.tolerance * std::max(found.spread, options_.least_spread) / 2 +
        4 * found.uncertainty;
    if (options_.tolerance == 0 || found.bound.value_or(0) <= allowed ||
        found.gain > allowed || ++bound_probes_ > kMostProbes) {
      return {};
    }
    const size_t gap = ConvexFloor(samples_).gap;
    const auto [low, high] =
        std::minmax(samples_[gap], samples_[gap + 1],
                    [](auto& a, auto& b) { return a.value < b.value; });
    return {std::lerp(low.position, high.position,
                      std::clamp(allowed / *found.bound / 2, 1e-4, 0.4))};
  }

  const Line& line_;
  Options options_;
  double error_floor_;
  Positions grid_;
  Samples samples_;
  int pass_ = 0, bound_probes_ = 0;
  std::vector<LineSearch> dips_;
  size_t dip_ = 0;
  bool has_visited_bottom_ = false;
  double distance_ = 0;
};

class NoisyScan : public LineScan {
 public:
  NoisyScan(const Line& line, const Options& options, const Noise& noise,
            Positions grid)
      : line_(line), options_(options), noise_(noise), grid_(std::move(grid)) {
    Insert(samples_, {line.origin, options.center_cost});
  }

  Positions Next() override {
    Positions positions;
    if (++pass_ == 1) {
      positions = grid_;
      AddLadder(line_, line_.scale / 256, 2 * options_.grid_points, positions);
    } else if (pass_ == 2) {
      Samples ranked = samples_;
      std::erase_if(ranked,
                    [&](auto& s) { return s.position == line_.origin; });
      std::stable_sort(ranked.begin(), ranked.end(),
                       [](auto& a, auto& b) { return a.value < b.value; });
      finalists_ = {{line_.origin}, {ranked[0].position}};
      if (ranked.size() > 1) finalists_.push_back({ranked[1].position});
      // Not quite the same position, in case the noise depends on it.
      for (const Finalist& finalist : finalists_) {
        const double room =
            std::midpoint(line_.low, line_.high) - finalist.position;
        const double nudge =
            std::copysign(1e-8 * std::min(line_.scale, line_.length()), room);
        for (int k = 1; k <= options_.grid_points; ++k) {
          positions.push_back(finalist.position + k * nudge);
        }
      }
    }
    return positions;
  }

  void Add(double position, double cost) override {
    if (finalists_.empty()) return Insert(samples_, {position, cost});
    std::min_element(finalists_.begin(), finalists_.end(),
                     [&](auto& a, auto& b) {
                       return std::abs(a.position - position) <
                              std::abs(b.position - position);
                     })
        ->costs.push_back(cost - options_.center_cost);
  }

  Finding finding() const override {
    const double center = options_.center_cost;
    Finding found{.position = line_.origin,
                  .spread = Spread(line_, samples_, center)};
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

  const Line& line_;
  Options options_;
  const Noise& noise_;
  Positions grid_;
  Samples samples_;
  std::vector<Finalist> finalists_;
  int pass_ = 0;
};

}  // namespace

std::unique_ptr<LineScan> LineScan::Create(const Line& line,
                                           const Options& options,
                                           const Noise& noise, Random& random) {
  if (noise.IsPresent(options.center_cost)) {
    return std::make_unique<NoisyScan>(
        line, options, noise, Grid(line, 2 * options.grid_points, random));
  }
  return std::make_unique<ExactScan>(line, options, noise.ErrorFloor(),
                                     Grid(line, options.grid_points, random));
}

}  // namespace nashd
