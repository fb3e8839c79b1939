#include "agent/verify/overview.h"

#include <algorithm>

#include "agent/verify/search_lines.h"

namespace nashd {
namespace {

// Inner points of all the components' chords together, and of each at least. A
// short vector can afford to be sampled as finely as a scalar.
constexpr int kChordPoints = 32, kLeastChordPoints = 2;
constexpr int kMostRandomChords = 9;
// A sample within this many errors of a plane is on it.
constexpr double kErrorsOffPlane = 3;
constexpr int kMostTiesSearched = 3;

// An action of this part of its size is 0 but for the errors of the slopes.
constexpr double kRest = 1e-7;
constexpr double kUsualPartOfRange = 0.1;

// An action of 0 has no size, and a move by the least one that a Scale gives
// would be lost in the rounding of a curved cost. So it counts as a usual one,
// but as no more than 1, since a range may be generous. For any other this is
// 0.
double SizeAtRest(const Action& action, const ActionSet& set) {
  const double size = std::min(
      1.0, kUsualPartOfRange * MaxNorm(ToVector(set.max) - ToVector(set.min)));
  return MaxNorm(ToVector(action)) <= kRest * size ? size : 0;
}

std::vector<Line> ChordLines(const Study& study, const Learning& learning,
                             const Scale& scale, Random& random) {
  const ActionSet& set = study.set();
  const Action& center = study.center();
  std::vector<Line> lines = ComponentLines(set, center, scale);
  for (Line& line :
       RandomLines(set, center, scale,
                   std::min(2 * set.Dimensions(), kMostRandomChords), random)) {
    lines.push_back(std::move(line));
  }
  if (learning.survey->concave_direction.size() > 0) {
    const Frame& frame = learning.model.frame();
    for (const double way : {-0.1, 0.1}) {
      AddLineTowards(frame.ActionAt(frame.PointOf(center) +
                                    way * learning.survey->concave_direction),
                     set, center, scale, lines);
    }
  }
  return lines;
}

std::vector<Line> OfSize(double size, std::vector<Line> lines,
                         const ActionSet& set) {
  for (Line& line : lines)
    line.scale = std::min(size, set.range(line.direction[0].first));
  return lines;
}

// Chords run across the whole set, where a plane's terms are larger than within
// the frame's units. A battery that rests, in watts, would look bent there.
void ExpectFarTerms(const Frame& frame, Noise& noise) {
  constexpr double kFarthest = 1e3;
  const ActionSet& set = frame.set();
  const double reach =
      MaxNorm(ToVector(set.max) - ToVector(set.min)) / MaxNorm(frame.units());
  noise.set_rounding_of_terms(noise.rounding_of_terms() *
                              std::min(reach, kFarthest));
}

bool IsOnePlane(const Chords& chords, const CostModel& model) {
  return model.IsPolyhedral() && model.cuts.size() == 1 &&
         std::ranges::all_of(chords.samples, [&](const auto& seen) {
           return std::abs(model.Overshoot(
                      model.cuts[0], model.frame().PointOf(seen.first),
                      seen.second.value, seen.second.error)) <= kErrorsOffPlane;
         });
}

// A component that has no effect may have one on another scale. But where
// components only cancel each other, or the cost is one plane wherever it was
// measured, plans just tie, and a dip is no likelier there than anywhere.
std::vector<Line> WorthSearching(const std::vector<Line>& flat_lines,
                                 bool is_plane) {
  std::vector<Line> lines;
  int ties = 0;
  // The diagonals come last, and pass every scale of all components.
  for (auto line = flat_lines.rbegin(); line != flat_lines.rend(); ++line) {
    const bool is_tie = is_plane || line->direction.size() > 1;
    if (!is_tie || ties++ < (is_plane ? 1 : kMostTiesSearched))
      lines.insert(lines.begin(), *line);
  }
  return lines;
}

}  // namespace

double SizeOf(const Action& action, const ActionSet& set, const Scale& scale) {
  double size = 0;
  for (const int j : set.FreeComponents())
    size = std::max(size, scale.Of(action[j], set.range(j)));
  return size;
}

Task<Overview> LookAlongChords(Study& study, const Learning& learning,
                               Scale scale, Vector prices, Random& random) {
  const ActionSet& set = study.set();
  const Action& center = study.center();
  const CostModel& model = learning.model;
  const Frame& frame = model.frame();
  const double size =
      std::max(SizeOf(center, set, scale), SizeAtRest(center, set));
  if (model.IsPolyhedral() && model.cuts.size() == 1)
    ExpectFarTerms(frame, study.noise());
  Overview overview;
  overview.reach = std::min(1.0, size / frame.units().maxCoeff());
  overview.chords = co_await SampleChords(
      study, OfSize(size, ChordLines(study, learning, scale, random), set),
      OfSize(size, DiagonalLines(set, center, scale), set),
      std::max(kLeastChordPoints,
               kChordPoints / static_cast<int>(frame.size())),
      ToList(prices), random);
  overview.is_plane = IsOnePlane(overview.chords, model);
  overview.lines_to_search =
      WorthSearching(overview.chords.flat_lines, overview.is_plane);
  co_return overview;
}

}  // namespace nashd
