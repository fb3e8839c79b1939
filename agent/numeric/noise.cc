#include "agent/numeric/noise.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "agent/numeric/samples.h"
#include "agent/numeric/undefined.h"

namespace nashd {
namespace {

constexpr int kFullDigits = 15;
constexpr int kFullBits = 45;

// What is left of terms that cancel is tiny and has few bits. Other such costs
// may be this many times as large.
constexpr double kLargestResidue = 1e-9, kResidueSpread = 1e3;
constexpr int kResidueBits = 12;

int BitsOf(double cost) {
  return 53 -
         std::countr_zero(std::bit_cast<uint64_t>(cost) | uint64_t{1} << 52);
}

}  // namespace

double Noise::Observe(double cost) {
  if (!IsDefined(cost)) return cost;
  const double size = std::abs(cost);
  if (size < kLargestResidue && BitsOf(cost) <= kResidueBits)
    residue_ = std::max(residue_, kResidueSpread * size);
  largest_cost_ = std::max(largest_cost_, size);
  if (largest_cost_ <= residue_) cost = 0;
  if (!has_seen_cost_) first_cost_ = cost;
  has_seen_cost_ = true;
  has_seen_variety_ = has_seen_variety_ || cost != first_cost_;
  if (cost != 0 && (most_digits_ < kFullDigits || most_bits_ < kFullBits))
    NoteDigits(cost);
  return cost;
}

void Noise::NoteDigits(double cost) {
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
  most_bits_ = std::max(most_bits_, BitsOf(cost));
}

bool Noise::NeedsGauging(double cost) const {
  if (!is_gauged_ || AreDigitsUnexplained(cost)) return true;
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
  const double size = std::max(magnitude_, std::abs(cost));
  return Deviation(cost) > kNegligible * size && !IsResidue(size);
}

double Noise::Deviation(double cost) const {
  return std::max(deviation_, Quantum(cost) / std::sqrt(12));
}

bool Noise::AreDigitsUnexplained(double cost) const {
  const double size = std::max(magnitude_, std::abs(cost));
  return digits_ == Digits::kUnexplained &&
         LastDigit(size) / std::sqrt(12) > kNegligible * size;
}

double Noise::Quantum(double cost) const {
  const bool is_rounding =
      digits_ != Digits::kSteps && !AreDigitsUnexplained(cost);
  return is_rounding ? LastDigit(cost) : 0;
}

double Noise::LastDigit(double cost) const {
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
  return std::max({RoundingError(magnitude_, 0) / 4,
                   3 * Deviation(gauged_cost_), rounding_of_terms_});
}

}  // namespace nashd
