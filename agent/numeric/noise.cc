#include "agent/numeric/noise.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "agent/numeric/samples.h"

namespace nashd {
namespace {

// Relative to the cost, anything less counts as the rounding of arithmetic.
constexpr double kNegligible = 1e-10;
constexpr int kFullDigits = 15;
constexpr int kFullBits = 45;

}  // namespace

void Noise::Observe(double cost) {
  if (!has_seen_cost_) first_cost_ = cost;
  has_seen_cost_ = true;
  has_seen_variety_ = has_seen_variety_ || cost != first_cost_;
  if (cost == 0 || (most_digits_ >= kFullDigits && most_bits_ >= kFullBits)) {
    return;
  }
  std::array<char, 32> text{};
  char* end = std::to_chars(text.data(), text.data() + text.size() - 1,
                            std::abs(cost), std::chars_format::scientific)
                  .ptr;
  const char* mark = std::find(text.data(), end, 'e');
  const int digits = std::max(1, static_cast<int>(mark - text.data()) - 1);
  int exponent = 0;
  std::from_chars(mark + (mark[1] == '+' ? 2 : 1), end, exponent);
  most_digits_ = std::max(most_digits_, digits);
  finest_decimal_place_ =
      std::min(finest_decimal_place_, exponent - digits + 1);
  most_bits_ = std::max(
      most_bits_,
      53 - std::countr_zero(std::bit_cast<uint64_t>(cost) | uint64_t{1} << 52));
}

bool Noise::NeedsGauging(double cost) const {
  if (!is_gauged_) return true;
  const double factor = IsPresent(gauged_cost_) ? 4 : 1e3;
  const double small = 10 * Deviation(gauged_cost_);
  const double now = std::abs(cost), then = std::abs(gauged_cost_);
  return now > factor * std::max(then, magnitude_) + small ||
         then > factor * now + small;
}

void Noise::SetGauged(double cost, double magnitude, double deviation) {
  is_gauged_ = true;
  gauged_cost_ = cost;
  magnitude_ = magnitude;
  deviation_ = deviation;
}

bool Noise::IsPresent(double cost) const {
  return Deviation(cost) > kNegligible * std::max(magnitude_, std::abs(cost));
}

double Noise::Deviation(double cost) const {
  return std::max(deviation_, Quantum(cost) / std::sqrt(12));
}

double Noise::Quantum(double cost) const {
  if (!has_seen_variety_) return 0;
  double quantum = 0;
  if (most_digits_ < kFullDigits) {
    const double leading = std::floor(std::log10(std::abs(cost) + 1e-300));
    quantum = std::pow(10, std::max<double>(leading + 1 - most_digits_,
                                            finest_decimal_place_));
  }
  if (most_bits_ < kFullBits) {
    quantum = std::max(quantum, std::ldexp(std::abs(cost), 1 - most_bits_));
  }
  return quantum;
}

double Noise::ErrorFloor() const {
  return std::max(RoundingError(magnitude_, 0) / 4,
                  3 * Deviation(gauged_cost_));
}

NoiseGauge::NoiseGauge(const Line& line, double center_cost, int samples,
                       Noise& noise)
    : noise_(noise), samples_(samples), center_cost_(center_cost) {
  // Off the center, where a kink is likeliest, and at no round number, so that
  // an exact cost shows all its digits.
  const bool goes_up = line.high - line.origin >= line.origin - line.low;
  const double away = (goes_up ? 0.0737281913 : -0.0737281913) *
                      std::min(line.length(), std::max(line.scale, 1.0));
  first_ = line.origin + away;
  // A power of two, so that the positions are evenly spaced after rounding.
  spacing_ = std::ldexp(
      1, std::ilogb(std::max(1e-7 * std::abs(away), 1e-15 * std::abs(first_))));
  if ((samples - 1) * spacing_ > line.high - first_) spacing_ = 0;
}

std::vector<double> NoiseGauge::PositionsUpTo(size_t count) const {
  std::vector<double> positions;
  for (size_t k = costs_.size(); k < count; ++k) {
    positions.push_back(first_ + static_cast<double>(k) * spacing_);
  }
  return positions;
}

std::vector<double> NoiseGauge::Next() {
  if (costs_.empty()) return PositionsUpTo(3);
  double squares = 0;
  for (size_t k = 2; k < costs_.size(); ++k) {
    squares += std::pow(costs_[k] - 2 * costs_[k - 1] + costs_[k - 2], 2);
  }
  const double deviation =
      std::sqrt(squares / 6 / static_cast<double>(costs_.size() - 2));
  const double magnitude =
      std::max(std::abs(center_cost_), std::abs(costs_[0]));
  noise_.SetGauged(center_cost_, magnitude, deviation);
  return PositionsUpTo(deviation > kNegligible * magnitude ? samples_ : 0);
}

}  // namespace nashd
