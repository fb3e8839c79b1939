#ifndef AGENT_NUMERIC_RANDOM_H_
#define AGENT_NUMERIC_RANDOM_H_

#include <cmath>
#include <cstdint>
#include <numbers>

namespace nashd {

// Draws that depend on seed, player and round alone. The standard library's
// distributions differ between its versions, so this is SplitMix64 and
// Box-Muller.
class Random {
 public:
  explicit Random(uint64_t seed, int64_t player = 0, int64_t round = 0)
      : state_(seed) {
    state_ = Bits() + player;
    state_ = Bits() + round;
  }

  // Draws of their own, for whatever draws at other times than this.
  Random Fork() { return Random(Bits()); }

  // In the open interval (0, 1).
  double Uniform() {
    return (static_cast<double>(Bits() >> 12) + 0.5) * 0x1p-52;
  }
  int Below(size_t count) { return static_cast<int>(Bits() % count); }
  double Normal() {
    const double radius = std::sqrt(-2 * std::log(Uniform()));
    return radius * std::cos(2 * std::numbers::pi * Uniform());
  }

 private:
  uint64_t Bits() {
    uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
  }

  uint64_t state_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_RANDOM_H_
