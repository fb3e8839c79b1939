#ifndef AGENT_NUMERIC_NOISE_H_
#define AGENT_NUMERIC_NOISE_H_

#include <limits>

namespace nashd {

// What a player has learnt about the noise in its measurements. Random noise
// and a solver's ripple show in a gauging; rounding shows in the digits, once a
// gauging has told it from a cost that moves in steps.
class Noise {
 public:
  // Relative to the cost, anything less counts as the rounding of arithmetic.
  static constexpr double kNegligible = 1e-10;

  // Takes note of any measured cost, and gives it back. But as long as all have
  // been only the rounding of terms that cancel, it gives 0.
  double Observe(double cost);
  // Noise may grow with the cost, so a gauging holds only near its own.
  bool NeedsGauging(double cost) const;
  void SetGauged(double cost, double magnitude, double deviation);
  // Whether costs have had few digits, for a reason that is not known yet.
  bool AreDigitsUnexplained(double cost) const;
  void ExplainDigits(bool are_steps) {
    digits_ = are_steps ? Digits::kSteps : Digits::kRounded;
  }

  // Whether any has been defined.
  bool has_seen_cost() const { return has_seen_cost_; }
  bool has_steps() const { return digits_ == Digits::kSteps; }
  // The step between values with the digits seen so far; 0 if they are all.
  double LastDigit(double cost) const;

  // Whether a cost of this size is 0, but for the rounding of terms that
  // cancel.
  bool IsResidue(double size) const { return size <= residue_; }
  double residue() const { return residue_; }
  // The size of the largest cost seen, or 0 if all were residues.
  double LargestCost() const {
    return IsResidue(largest_cost_) ? 0 : largest_cost_;
  }

  // Whether there is more than the rounding of a double, around this cost.
  bool IsPresent(double cost) const;
  // The standard deviation of a measurement.
  double Deviation(double cost) const;
  // The step between the values that the backend can print; 0 if unknown.
  double Quantum(double cost) const;
  // Without noise, the least error to expect of arithmetic.
  double ErrorFloor() const;
  // The part of that which is due to the terms that the cost is a sum of. It
  // does not show in a cost that is small beside them, so it must be told.
  double rounding_of_terms() const { return rounding_of_terms_; }
  void set_rounding_of_terms(double error) { rounding_of_terms_ = error; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(is_gauged_, gauged_cost_, magnitude_, deviation_, first_cost_,
            has_seen_cost_, has_seen_variety_, most_digits_, most_bits_,
            finest_decimal_place_, digits_, largest_cost_, residue_,
            rounding_of_terms_);
  }

 private:
  enum class Digits { kUnexplained, kRounded, kSteps };

  void NoteDigits(double cost);

  // Of those seen, and of those that could be a residue of rounding.
  double largest_cost_ = 0, residue_ = 0;
  double rounding_of_terms_ = 0;
  Digits digits_ = Digits::kUnexplained;
  bool is_gauged_ = false;
  double gauged_cost_ = 0, magnitude_ = 0, deviation_ = 0;
  double first_cost_ = 0;
  bool has_seen_cost_ = false, has_seen_variety_ = false;
  int most_digits_ = 0, most_bits_ = 0;
  int finest_decimal_place_ = std::numeric_limits<int>::max();
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_NOISE_H_
