#include "agent/verify/search_lines.h"

#include <algorithm>

#include "agent/numeric/matrix.h"
#include "agent/numeric/polytope.h"

namespace nashd {
namespace {

bool AreParallel(const Line& one, const Line& other, int size) {
  constexpr double kParallel = 1 - 1e-12;
  return std::abs(ToVector(one.Steps(size))
                      .normalized()
                      .dot(ToVector(other.Steps(size)).normalized())) >
         kParallel;
}

}  // namespace

void AddLineTowards(Action target, const ActionSet& set, const Action& center,
                    const Scale& scale, std::vector<Line>& lines) {
  // A shorter way is the rounding of the projection, and has no direction.
  constexpr double kShortestWay = 1e-6;
  set.Project(target);
  // The set tolerates a target farther beyond a row than a line may go.
  if (!set.constraints.empty()) ProjectOntoPolytope(set, target);
  const std::optional<Line> line = Line::Through(target, set, center, scale);
  if (line && line->IsUsable() &&
      std::abs(target[line->direction[0].first] - line->origin) >
          kShortestWay * line->scale) {
    lines.push_back(*line);
  }
}

std::vector<Line> ComponentLines(const ActionSet& set, const Action& center,
                                 const Scale& scale) {
  std::vector<Line> lines;
  for (const int j : set.FreeComponents()) {
    Action target = center;
    const bool goes_up = set.max[j] - center[j] >= center[j] - set.min[j];
    target[j] = goes_up ? set.max[j] : set.min[j];
    const size_t before = lines.size();
    AddLineTowards(target, set, center, scale, lines);
    if (lines.size() > before) continue;
    target[j] = goes_up ? set.min[j] : set.max[j];
    AddLineTowards(target, set, center, scale, lines);
  }
  return lines;
}

std::vector<Line> CornerLines(const ActionSet& set, const Action& center,
                              const Scale& scale, Random& random) {
  // A point this many ranges away is nearest to a corner.
  constexpr double kFarAway = 100;
  constexpr int kCorners = 4;
  if (!set.sum && set.constraints.empty()) return {};
  ActionSet face = set;
  for (const int j : set.FreeComponents()) {
    if (Room(set, center, j) == 0) face.min[j] = face.max[j] = center[j];
  }
  std::vector<Line> lines;
  for (int k = 0; k < kCorners && face.Dimensions() > 0; ++k) {
    Action target = center;
    for (const int j : face.FreeComponents())
      target[j] += kFarAway * set.range(j) * (random.Uniform() - 0.5);
    face.Project(target);
    AddLineTowards(std::move(target), set, center, scale, lines);
  }
  return lines;
}

std::vector<Line> DiagonalLines(const ActionSet& set, const Action& center,
                                const Scale& scale) {
  std::vector<Action> targets = {set.min, set.max};
  if (set.CanBeNegative()) targets.emplace_back(set.size(), 0);
  std::vector<Line> lines;
  for (Action& target : targets) {
    AddLineTowards(std::move(target), set, center, scale, lines);
    // Under a fixed total, all three often lead to the flat plan.
    if (!lines.empty() &&
        std::any_of(lines.begin(), lines.end() - 1, [&](const Line& line) {
          return AreParallel(line, lines.back(), set.size());
        }))
      lines.pop_back();
  }
  return lines;
}

double PriceAlong(const Line& line, absl::Span<const double> prices) {
  double price = 0;
  for (const auto& [j, weight] : line.direction) price += weight * prices[j];
  return price;
}

std::vector<Line> RandomLines(const ActionSet& set, const Action& center,
                              const Scale& scale, int count, Random& random) {
  const std::vector<int> free = set.FreeComponents();
  std::vector<Line> lines;
  for (int k = 0; k < count && free.size() > 1; ++k) {
    const int first = random.Below(free.size() - 1);
    const int last = first + 1 + random.Below(free.size() - 1 - first);
    const double way = (random.Below(2) == 0 ? 0.5 : -0.5) *
                       std::min(set.range(free[first]), set.range(free[last]));
    Action target = center;
    if (k % 3 == 0) {
      for (const int j : free)
        target[j] = std::lerp(set.min[j], set.max[j], random.Uniform());
    } else if (k % 3 == 1) {
      for (int i = first; i <= last; ++i) target[free[i]] += way;
    } else {
      target[free[first]] += way;
      target[free[last]] -= way;
    }
    AddLineTowards(std::move(target), set, center, scale, lines);
  }
  return lines;
}

}  // namespace nashd
