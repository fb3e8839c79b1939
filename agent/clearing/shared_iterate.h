#ifndef AGENT_CLEARING_SHARED_ITERATE_H_
#define AGENT_CLEARING_SHARED_ITERATE_H_

#include <optional>

#include "agent/clearing/readings.h"
#include "agent/convex/complementarity.h"
#include "agent/numeric/low_rank_system.h"

namespace nashd {

// The chair's part of a clearing's iterate: the readings' shifts, and the
// limits' slacks and prices. Its Newton system is what is left of everyone's
// once each player has eliminated its own variables.
//
// The limits are soft: a row gives way by `softness` times the rise of its
// price since the last solution, or since 0. That is the proximal term of the
// prices. It picks the least where several would do, and where nothing meets
// the limits it leaves the least squares of the excess.
class SharedIterate {
 public:
  using Sums = v1::Tally::Cleared;

  struct Direction {
    Aim aim;
    Vector shifts;
    Complementarity::Change change;
  };

  SharedIterate() = default;
  // `slacks` are those of the limits' rows at the opening, and `scales` answer
  // it.
  SharedIterate(const Game& game, const Readings& readings,
                const Vector& slacks, const Sums& scales);

  void Start(double reach);
  // Takes the current point for a solution, and makes the limits harder.
  void Recenter();
  // The same, but they stay as soft.
  void RecenterPrices() { center_ = rows_.multipliers(); }
  // Must follow any change of the point. `sums` must be a linearization there.
  void Linearize(const Sums& sums);
  // `sums` must answer STEP_PREDICT along `direction`.
  void Predict(const Direction& direction, const Sums& sums);
  Direction Solve(const Aim& aim);

  // These are those of Complementarity.
  void Advance(const Direction& direction, double length);
  void Pin();
  void PinWithin(double slack);
  void Loosen(double product) { rows_.Loosen(product); }
  void Unpin();
  int Flip();
  const Complementarity& rows() const { return rows_; }

  // As of the last linearization, relative to the units: the largest error in
  // an equation, and how far a limit is exceeded, or unused at a price.
  double Residual() const;
  double Imbalance() const;
  // One for each row of the game's limits.
  std::vector<double> Prices() const;

  int reading_count() const { return reading_count_; }
  int shift_count() const { return static_cast<int>(shifts_.size()); }
  // For the wire.
  Vector ChargeScales() const;
  v1::Clearing::Shared Point() const {
    return ToShared(shifts_, rows_.multipliers());
  }
  v1::Clearing::Direction ToWire(const Direction& direction) const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(reading_count_, in_play_, units_, limit_count_, places_,
            equalities_, uses_, charges_, bounds_, price_units_, softness_,
            center_, shifts_, interior_shifts_, rows_, readings_, newton_move_,
            centering_move_, correction_move_, falls_);
    if constexpr (Archive::is_loading::value) factors_.reset();
  }

 private:
  v1::Clearing::Shared ToShared(const Vector& shifts,
                                const Vector& multipliers) const;
  // From numbers for all readings to those in play, in their units; and back,
  // as they are.
  Vector Relative(absl::Span<const double> values) const;
  Vector Widened(const Vector& values) const;
  // The place of a reading among those in play, if it has one.
  std::optional<int> PlaceOf(int reading) const;
  void SetFalls(const Sums& sums);
  bool IsPriced(int row) const;
  Vector RowResiduals() const;
  void Factorize();

  // Most readings may be of rows that are left out. All below knows only the
  // others, by their places in this list.
  int reading_count_ = 0;
  std::vector<int> in_play_;
  // Of the readings; all that follows is relative to these, and to such for the
  // rows and their prices.
  Vector units_;
  // The rows that anyone can do anything about, equalities first, by their
  // places among the game's.
  int limit_count_ = 0;
  std::vector<int> places_;
  int equalities_ = 0;
  // By row and reading: its use, and what its multiplier charges.
  Sparse uses_, charges_;
  Vector bounds_, price_units_;
  double softness_ = 0;
  // The multipliers of the last solution.
  Vector center_;

  Vector shifts_, interior_shifts_;
  Complementarity rows_;

  // From the players' sums. The last has a column for each shift and
  // multiplier.
  Vector readings_, newton_move_, centering_move_, correction_move_;
  Matrix falls_;
  // Made when they are needed, so they need not be saved.
  std::optional<LowRankSystem> factors_;
};

}  // namespace nashd

#endif  // AGENT_CLEARING_SHARED_ITERATE_H_
