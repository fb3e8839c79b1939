#include "agent/verify/coverage.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace nashd {
namespace {

struct Density {
  // How many times the first grid's points.
  int grids;
  // Between neighbouring rungs.
  double ratio;
  // The shortest rung, as a part of the action's size or of 1, if that is less.
  double shortest;
};
// By effort.
constexpr std::array<Density, 4> kDensities = {
    {{1, 16, 0.5}, {2, 4, 0.1}, {3, 2, 0.01}, {6, 1.4, 1e-3}}};
// Beside a large number, no rung is shorter than this part of it.
constexpr double kFinestDetail = 1e-4;
constexpr int kMostRungs = 120;
constexpr double kOriginRatio = 4;

}  // namespace

Coverage::Coverage(const Line& line, std::vector<double> landmarks,
                   int grid_points, Random random)
    : line_(line),
      landmarks_(std::move(landmarks)),
      grid_points_(grid_points),
      random_(random),
      covered_{line.origin} {}

void Coverage::Add(double position, double clearance) {
  if (position < line_.low || position > line_.high) return;
  const auto next = std::ranges::lower_bound(covered_, position - clearance);
  if (next != covered_.end() && *next <= position + clearance) return;
  covered_.insert(next, position);
  fresh_.push_back(position);
}

// Uneven, so that nothing periodic can hide.
void Coverage::AddGrid(int points) {
  Add(line_.low, 0);
  Add(line_.high, 0);
  const double step = line_.length() / (points - 1);
  const std::vector<double> before = covered_;
  for (size_t k = 1; k < before.size(); ++k) {
    const auto parts =
        static_cast<int>(std::lround((before[k] - before[k - 1]) / step));
    for (int part = 1; part < parts; ++part) {
      Add(std::lerp(before[k - 1], before[k],
                    (part + 0.4 * (random_.Uniform() - 0.5)) / parts),
          0);
    }
  }
}

void Coverage::AddLadder(double from, double shortest, double longest,
                         double ratio) {
  if (from < line_.low || from > line_.high) return;
  shortest = std::max(shortest, kFinestDetail * std::abs(from));
  // A vast range must not keep it from reaching the shortest rung.
  ratio = std::max(ratio, std::pow(longest / shortest, 1.0 / kMostRungs));
  Add(from, std::min(shortest, longest) / 2);
  double rung = longest * (0.8 + 0.2 * random_.Uniform());
  do {
    for (const double sign : {-1, 1})
      Add(from + sign * rung, rung * (1 - 1 / ratio) / 4);
    rung /= ratio;
  } while (rung >= shortest);
}

std::vector<double> Coverage::Extend(Effort effort) {
  const Density& density = kDensities[static_cast<size_t>(effort)];
  const int points = density.grids * grid_points_;
  AddGrid(points);
  const double step = line_.length() / points;
  const double ratio = std::pow(
      density.ratio, std::sqrt(static_cast<double>(kFullGrid) / grid_points_));
  // On a flat cost, the action's size is an accident of the start.
  const double size = std::min(
      {effort == Effort::kFlat ? 1 : line_.scale, 1.0, line_.length()});
  const double shortest = density.shortest * size;
  const double longest = step / std::min(ratio, 4.0);
  for (const double from : {0.0, line_.low, line_.high})
    AddLadder(from, shortest, longest, ratio);
  if (effort == Effort::kParabola) {
    // The spread is measured at about the scale.
    double rung = line_.scale;
    for (int k = 0; k < kMostRungs && rung < step; ++k) {
      for (const double sign : {-1, 1})
        Add(line_.origin + sign * rung, rung / 3);
      rung *= std::pow(kOriginRatio, k + 1);
    }
    for (const double landmark : landmarks_) Add(landmark, 0.01 * line_.scale);
  } else {
    AddLadder(line_.origin, shortest, longest, ratio);
    for (const double from : landmarks_)
      AddLadder(from, shortest, longest, ratio);
  }
  return std::exchange(fresh_, {});
}

}  // namespace nashd
