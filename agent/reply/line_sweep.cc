#include "agent/reply/line_sweep.h"

#include <algorithm>

#include "agent/numeric/gauge.h"
#include "agent/numeric/noisy_search.h"
#include "agent/verify/verification.h"

namespace nashd {
namespace {

// The next sweep moves the reply anyway, so this part of the way is enough.
constexpr double kPartOfStep = 0.05;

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

}  // namespace

LineSweep::LineSweep(const Seat& seat, Action action,
                     const v1::Directive& directive, LineMemory& memory,
                     Noise& noise)
    : Sweep(seat.set, std::move(action), noise),
      seat_(seat),
      directive_(directive),
      memory_(memory) {}

Task<> LineSweep::Run() {
  const Scale scale(center(), TypicalSize(directive_.profile()));
  for (const int j : set().FreeComponents()) {
    line_ = Line::OfComponent(j, std::nullopt, set(), center(), scale);
    if (!line_->IsUsable()) line_.reset();
  }
  if (!line_) co_return;
  const Line& line = *line_;
  co_await GaugeNoise(line, NoiseGauge::kFewSamples);
  const double cost = *center_cost();
  const double price =
      seat_.PricePerComponent(directive_.prices())[line.direction[0].first];
  std::vector<Job> jobs(1, {&line, nullptr});
  if (noise().IsPresent(cost)) {
    NoisySearch search(
        {.origin = line.origin,
         .low = line.low,
         .high = line.high,
         .half_width =
             memory_.half_width > 0 ? memory_.half_width : line.length(),
         .samples = std::max(directive_.samples(), NoisySearch::kLeastSamples),
         .allowance = allowance(),
         .deviation = noise().Deviation(cost),
         .price = price,
         .pull = memory_.pull()});
    jobs[0].explorer = &search;
    co_await Explore(jobs);
    minimum_ = search.minimum();
    memory_.half_width = search.half_width();
    co_return;
  }
  LineSearch::Options options{
      .origin = line.origin,
      .low = line.low,
      .high = line.high,
      .resolution = Resolution(*seat_.game) * line.scale,
      .part_of_step = kPartOfStep,
      .error_floor = noise().ErrorFloor(),
      .price = price};
  memory_.Advise(options, line.scale, cost);
  LineSearch search(options);
  jobs[0].explorer = &search;
  co_await Explore(jobs);
  minimum_ = search.minimum();
}

Sweep::Outlook LineSweep::Finish(v1::Report& report) {
  std::vector<Bid> bids;
  for (const double value : center())
    bids.push_back({.aim = value, .is_stuck = true});
  // A smaller gain could not be measured.
  Outlook outlook{.gap = RoundingError(*center_cost(), 0) / 4};
  if (line_) {
    const int j = line_->direction[0].first;
    bids[j] = memory_.Learn(minimum_, *line_);
    // A give is in the unit of the cost, so it leaves the player only if a
    // shared limit needs it.
    if (!seat_.IsUnderLimits()) bids[j].give = 0;
    outlook.gap = std::max(outlook.gap, EstimateGain(*line_, minimum_));
    outlook.distance = std::abs(
        std::clamp(minimum_.position, line_->low, line_->high) - line_->origin);
  }
  for (const Bid& bid : bids) *report.add_bids() = bid.ToWire();
  return outlook;
}

}  // namespace nashd
