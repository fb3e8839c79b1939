#include "agent/bids/line_reply.h"

#include <algorithm>
#include <cmath>

#include "agent/numeric/gauge.h"
#include "agent/numeric/noisy_search.h"

namespace nashd {
namespace {

// The next sweep moves the reply anyway, so this part of the way is enough.
constexpr double kPartOfStep = 0.05;

}  // namespace

std::optional<Line> LineOf(const Study& study, const Scale& scale) {
  const std::vector<int> free = study.set().FreeComponents();
  if (free.empty()) return std::nullopt;
  const Line line = Line::OfComponent(free[0], std::nullopt, study.set(),
                                      study.center(), scale);
  return line.IsUsable() ? std::optional(line) : std::nullopt;
}

Task<Minimum> SearchReply(Study& study, const Line& line, LineMemory& memory,
                          ReplyTerms terms) {
  co_await study.GaugeNoise(line, NoiseGauge::kFewSamples);
  const double cost = *study.center_cost();
  std::vector<Study::Job> jobs(1, {&line, nullptr});
  if (study.noise().IsPresent(cost)) {
    NoisySearch search(
        {.origin = line.origin,
         .low = line.low,
         .high = line.high,
         .half_width =
             memory.half_width > 0 ? memory.half_width : line.length(),
         .samples = std::max(terms.samples, NoisySearch::kLeastSamples),
         .allowance = study.allowance(),
         .deviation = study.noise().Deviation(cost),
         .price = terms.price,
         .pull = memory.pull()});
    jobs[0].explorer = &search;
    co_await study.Explore(jobs);
    memory.half_width = search.half_width();
    co_return search.minimum();
  }
  LineSearch::Options options{.origin = line.origin,
                              .low = line.low,
                              .high = line.high,
                              .resolution = terms.resolution * line.scale,
                              .part_of_step = kPartOfStep,
                              .error_floor = study.noise().ErrorFloor(),
                              .price = terms.price};
  memory.Advise(options, line.scale, cost);
  LineSearch search(options);
  jobs[0].explorer = &search;
  co_await study.Explore(jobs);
  co_return search.minimum();
}

double EstimateGain(const Line& line, const Minimum& minimum) {
  const double reply = std::clamp(minimum.position, line.low, line.high);
  const double step = reply - line.origin;
  const double slope =
      minimum.shape == Minimum::Shape::kKink
          ? (step > 0 ? -minimum.left_slope : minimum.right_slope)
      : minimum.shape == Minimum::Shape::kStuck
          ? minimum.straight_slope
          : minimum.curvature * std::abs(minimum.position - reply);
  return std::abs(step) * (slope + minimum.curvature / 2 * std::abs(step));
}

}  // namespace nashd
