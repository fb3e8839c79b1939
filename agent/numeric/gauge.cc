#include "agent/numeric/gauge.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "agent/numeric/undefined.h"

namespace nashd {
namespace {

// Where the cost is undefined, it tries the other side, and nearer.
constexpr int kMostPlaces = 6;
constexpr double kNextPlace = -0.13;
// A difference of more than this many last digits, which outlasts this many
// halvings without a value between, is a step.
constexpr double kRoundedJump = 2.5;
constexpr int kStepHalvings = 16;

}  // namespace

NoiseGauge::NoiseGauge(const Line& line, double center_cost, int samples,
                       Noise& noise)
    : line_(line),
      noise_(noise),
      samples_(samples),
      center_cost_(center_cost),
      jump_{{line.origin, center_cost}} {
  // Off the center, where a kink is likeliest, and at no round number, so that
  // an exact cost shows all its digits.
  const bool goes_up = line.high - line.origin >= line.origin - line.low;
  Place((goes_up ? 0.0737281913 : -0.0737281913) *
        std::min(line.length(), std::max(line.scale, 1.0)));
}

void NoiseGauge::Place(double away) {
  if (line_.origin + away <= line_.low || line_.origin + away >= line_.high)
    away = -away;
  costs_.clear();
  first_ = line_.origin + away;
  // A power of two, so that the positions are evenly spaced after rounding.
  spacing_ = std::ldexp(
      1, std::ilogb(std::max(1e-7 * std::abs(away), 1e-15 * std::abs(first_))));
  if ((samples_ - 1) * spacing_ > line_.high - first_) spacing_ = 0;
}

NoiseGauge::Positions NoiseGauge::PositionsUpTo(size_t count) const {
  Positions positions;
  for (size_t k = costs_.size(); k < count; ++k) {
    positions.push_back(first_ + static_cast<double>(k) * spacing_);
  }
  return positions;
}

void NoiseGauge::Add(double position, double cost) {
  if (!is_gauged_) costs_.push_back(cost);
  if (IsDefined(cost)) Insert(jump_, {position, cost});
}

std::vector<double> NoiseGauge::Next() {
  if (!is_gauged_) {
    if (Positions more = Gauge(); !more.empty()) return more;
    is_gauged_ = true;
  }
  if (!noise_.AreDigitsUnexplained(center_cost_)) return {};
  if (!noise_.IsPresent(center_cost_)) return CloseInOnJump();
  noise_.ExplainDigits(false);
  return {};
}

std::optional<double> NoiseGauge::Deviation() const {
  double squares = 0, count = 0;
  for (size_t k = 2; k < costs_.size(); ++k) {
    const double bend = costs_[k] - 2 * costs_[k - 1] + costs_[k - 2];
    if (!std::isfinite(bend)) continue;
    squares += bend * bend;
    ++count;
  }
  if (count == 0) return std::nullopt;
  return std::sqrt(squares / 6 / count);
}

NoiseGauge::Positions NoiseGauge::Gauge() {
  if (costs_.empty()) return PositionsUpTo(3);
  const std::optional<double> deviation = Deviation();
  if (!deviation && ++places_ < kMostPlaces) {
    Place(kNextPlace * (first_ - line_.origin));
    return PositionsUpTo(3);
  }
  const double magnitude =
      std::max(std::abs(center_cost_), deviation ? std::abs(costs_[0]) : 0);
  noise_.SetGauged(center_cost_, magnitude, deviation.value_or(0));
  return PositionsUpTo(deviation > Noise::kNegligible * magnitude ? samples_
                                                                  : 0);
}

NoiseGauge::Positions NoiseGauge::CloseInOnJump() {
  // Steps near a minimum may be as small as the last digit.
  if (!std::exchange(has_tried_ends_, true)) return {line_.low, line_.high};
  if (jump_.size() < 2) return {};
  const auto rise = [&](size_t k) {
    return std::abs(jump_[k + 1].value - jump_[k].value);
  };
  size_t largest = 0;
  for (size_t k = 0; k + 1 < jump_.size(); ++k) {
    if (rise(k) > rise(largest)) largest = k;
  }
  const bool is_whole = jump_.size() == 3 && rise(1 - largest) == 0;
  const bool is_blocked = jump_.size() == 2 && halvings_ > 0;
  halvings_ = is_whole ? halvings_ + 1 : 1;
  jump_ = {jump_[largest], jump_[largest + 1]};
  if (rise(0) == 0) return {};
  const double middle = std::midpoint(jump_[0].position, jump_[1].position);
  const bool is_rounding =
      is_blocked || rise(0) <= kRoundedJump * noise_.LastDigit(std::max(
                                                  std::abs(jump_[0].value),
                                                  std::abs(jump_[1].value)));
  if (!is_rounding && halvings_ <= kStepHalvings &&
      middle != jump_[0].position && middle != jump_[1].position) {
    return {middle};
  }
  noise_.ExplainDigits(!is_rounding);
  return {};
}

}  // namespace nashd
