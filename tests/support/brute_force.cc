#include "tests/support/brute_force.h"

#include <algorithm>
#include <cmath>

namespace nashd {
namespace {

constexpr int kZoomedDips = 3, kZooms = 26;

double Zoom(const std::function<double(double)>& value, double low,
            double middle, double high) {
  double least = value(middle);
  for (int zoom = 0; zoom < kZooms; ++zoom) {
    const double around = middle, below = (around - low) / 2,
                 above = (high - around) / 2;
    for (const double place : {around - below, around + above}) {
      if (const double tried = value(place); tried < least) {
        least = tried;
        middle = place;
      }
    }
    low = middle > around ? around : middle < around ? low : around - below;
    high = middle < around ? around : middle > around ? high : around + above;
  }
  return least;
}

}  // namespace

double BruteMinimum(const std::function<double(double)>& value, double low,
                    double high, const std::vector<double>& marks, int points) {
  std::vector<double> grid = marks;
  for (int k = 0; k <= points; ++k) {
    grid.push_back(std::lerp(low, high, static_cast<double>(k) / points));
    const double step =
        (high - low) * std::pow(1e-5 / (high - low), 1.0 * k / points);
    for (const double mark : marks)
      grid.insert(grid.end(), {mark - step, mark + step});
  }
  std::erase_if(grid,
                [&](double place) { return place < low || place > high; });
  std::ranges::sort(grid);
  grid.erase(std::unique(grid.begin(), grid.end()), grid.end());
  std::vector<double> values(grid.size());
  std::ranges::transform(grid, values.begin(), value);

  const auto before = [](size_t k) { return k > 0 ? k - 1 : k; };
  const auto after = [&](size_t k) { return std::min(k + 1, grid.size() - 1); };
  std::vector<size_t> dips;
  for (size_t k = 0; k < grid.size(); ++k) {
    if (values[k] <= std::min(values[before(k)], values[after(k)]))
      dips.push_back(k);
  }
  std::ranges::stable_sort(dips, {}, [&](size_t k) { return values[k]; });
  dips.resize(std::min<size_t>(dips.size(), kZoomedDips));
  double least = HUGE_VAL;
  for (const size_t k : dips) {
    least =
        std::min(least, Zoom(value, grid[before(k)], grid[k], grid[after(k)]));
  }
  return least;
}

}  // namespace nashd
