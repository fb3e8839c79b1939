#include "agent/clearing/shared_iterate.h"

#include <algorithm>

#include "agent/base/invariant.h"
#include "agent/seek/tally.h"

namespace nashd {
namespace {

// The first must stand out from the rounding in the players' sensitivities,
// which reach the inverse of their proximal weight. Each solution lowers it by
// the factor, down to the last, which still exceeds the players' own.
constexpr double kFirstSoftness = 1e-8, kHardening = 30, kLeastSoftness = 1e-11;
// A slack or a price that is less negative is 0 but for rounding.
constexpr double kUseRounding = 1e-14, kPriceRounding = 1e-13;

}  // namespace

SharedIterate::SharedIterate(const Game& game, const Readings& readings,
                             const Vector& slacks, const Sums& scales)
    : reading_count_(readings.count()),
      in_play_(readings.InPlay()),
      limit_count_(static_cast<int>(game.limits.size())),
      shifts_(Vector::Zero(readings.shifts())) {
  NASHD_INVARIANT(scales.units_size() == readings.count() &&
                  slacks.size() == limit_count_);
  const Vector units = ToVector(scales.units());
  units_ = Vector((units.array() > 0).select(units, 1))(in_play_);
  const Sparse limits = readings.Limits();
  const Vector row_units = limits.cwiseAbs() * units;
  const Vector stakes =
      limits.cwiseSign().cwiseAbs() * ToVector(scales.stakes());
  for (const bool is_equality : {true, false}) {
    equalities_ = static_cast<int>(places_.size());
    for (int row = 0; row < limit_count_; ++row) {
      if (game.limits[row].is_equality == is_equality && row_units[row] > 0 &&
          stakes[row] > 0)
        places_.push_back(row);
    }
  }
  bounds_ = slacks(places_).cwiseQuotient(row_units(places_));
  price_units_ = stakes(places_).cwiseQuotient(row_units(places_));
  Entries uses, charges;
  for (int k = 0; k < std::ssize(places_); ++k) {
    for (Sparse::InnerIterator entry(limits, places_[k]); entry; ++entry) {
      const int place = *PlaceOf(static_cast<int>(entry.col()));
      uses.emplace_back(
          k, place, entry.value() * units[entry.col()] / row_units[places_[k]]);
      charges.emplace_back(k, place, entry.value() * price_units_[k]);
    }
  }
  uses_ = ToSparse(bounds_.size(), units_.size(), uses);
  charges_ = ToSparse(bounds_.size(), units_.size(), charges);
  center_ = Vector::Zero(bounds_.size());
  softness_ = kFirstSoftness;
}

void SharedIterate::Start(double reach) {
  shifts_.setZero();
  rows_.Start(bounds_, equalities_, reach, reach * reach);
}

void SharedIterate::Recenter() {
  center_ = rows_.multipliers();
  softness_ = std::max(softness_ / kHardening, kLeastSoftness);
}

Vector SharedIterate::Relative(absl::Span<const double> values) const {
  return Vector::Map(values.data(), std::ssize(values))(in_play_).cwiseQuotient(
      units_);
}

Vector SharedIterate::Widened(const Vector& values) const {
  Vector all = Vector::Zero(reading_count_);
  all(in_play_) = values;
  return all;
}

std::optional<int> SharedIterate::PlaceOf(int reading) const {
  const auto found = std::ranges::lower_bound(in_play_, reading);
  if (found == in_play_.end() || *found != reading) return std::nullopt;
  return static_cast<int>(found - in_play_.begin());
}

void SharedIterate::Linearize(const Sums& sums) {
  readings_ = Relative(sums.shifts());
  newton_move_ = Relative(sums.newton_move());
  centering_move_ = correction_move_ = Vector::Zero(units_.size());
  SetFalls(sums);
  factors_.reset();
}

void SharedIterate::SetFalls(const Sums& sums) {
  falls_.setZero(units_.size(), shifts_.size() + bounds_.size());
  // `values` has the rows of `block`.
  const auto put = [&](const v1::Tally::Block& block, const Matrix& values,
                       const auto& columns) {
    std::vector<int> rows, places;
    for (int k = 0; k < block.rows_size(); ++k) {
      if (const std::optional<int> place = PlaceOf(block.rows(k))) {
        rows.push_back(k);
        places.push_back(*place);
      }
    }
    falls_(places, columns) = values(rows, Eigen::all);
  };
  const auto values_of = [](const v1::Tally::Block& block) {
    return Matrix::Map(block.values().data(), block.rows_size(),
                       block.columns_size());
  };
  const absl::Span<const int> shifted = sums.per_shift().columns();
  put(sums.per_shift(),
      values_of(sums.per_shift()) * Vector(units_(shifted)).asDiagonal(),
      shifted);
  const v1::Tally::Block& block = sums.per_charge();
  Entries picks;
  for (int k = 0; k < block.columns_size(); ++k) {
    if (const std::optional<int> place = PlaceOf(block.columns(k)))
      picks.emplace_back(*place, k, 1);
  }
  const Sparse charges =
      Product(charges_, ToSparse(units_.size(), block.columns_size(), picks));
  put(block, values_of(block) * charges.transpose(),
      Eigen::lastN(bounds_.size()));
  falls_.array().colwise() /= units_.array();
}

Vector SharedIterate::RowResiduals() const {
  return uses_ * readings_ + (rows_.slacks() - bounds_) -
         softness_ * (rows_.multipliers() - center_);
}

// The shifts must equal their readings, and the multipliers follow their rows.
void SharedIterate::Factorize() {
  const Eigen::Index shifts = shifts_.size(), size = falls_.cols();
  Entries reads;
  for (int k = 0; k < shifts; ++k) reads.emplace_back(k, k, 1);
  for (const Eigen::Triplet<double>& use : EntriesOf(uses_))
    reads.emplace_back(shifts + use.row(), use.col(), use.value());
  Vector weights = Vector::Ones(size);
  weights.tail(size - shifts) = rows_.Weights(softness_);
  factors_.emplace(Vector::Ones(size), weights,
                   ToSparse(size, units_.size(), reads), falls_);
}

SharedIterate::Direction SharedIterate::Solve(const Aim& aim) {
  if (!factors_) Factorize();
  const Eigen::Index shifts = shifts_.size(), rows = bounds_.size();
  const Vector move = aim.removal * newton_move_ +
                      aim.target * centering_move_ +
                      aim.correction * correction_move_;
  const Vector residuals = RowResiduals();
  Vector right(shifts + rows);
  right.head(shifts) =
      move.head(shifts) + aim.removal * (readings_.head(shifts) - shifts_);
  right.tail(rows) = rows_.Weights(softness_).cwiseProduct(uses_ * move) +
                     rows_.Offsets(aim, residuals, softness_);
  const Vector solved = factors_->Solve(right);
  return {aim, solved.head(shifts),
          rows_.Complete(aim, residuals, softness_,
                         uses_ * (move - falls_ * solved), solved.tail(rows))};
}

void SharedIterate::Predict(const Direction& direction, const Sums& sums) {
  rows_.Predict(direction.change);
  centering_move_ = Relative(sums.centering_move());
  correction_move_ = Relative(sums.correction_move());
}

void SharedIterate::Advance(const Direction& direction, double length) {
  shifts_ += length * direction.shifts;
  rows_.Advance(direction.change, length);
}

void SharedIterate::Pin() {
  interior_shifts_ = shifts_;
  rows_.Pin();
}

void SharedIterate::PinWithin(double slack) {
  interior_shifts_ = shifts_;
  rows_.PinWithin(slack);
}

void SharedIterate::Unpin() {
  shifts_ = interior_shifts_;
  rows_.Unpin();
}

int SharedIterate::Flip() { return rows_.Flip(kUseRounding, kPriceRounding); }

double SharedIterate::Residual() const {
  if (!shifts_.allFinite() || !rows_.multipliers().allFinite()) return HUGE_VAL;
  const double size = 1 + MaxNorm(readings_);
  const Vector sizes = rows_.slacks().cwiseAbs().array() + size;
  return std::max(MaxNorm(readings_.head(shifts_.size()) - shifts_) / size,
                  MaxNorm(RowResiduals().cwiseQuotient(sizes)));
}

// The guess from the last step's direction fails where an interior point has
// stalled.
bool SharedIterate::IsPriced(int row) const {
  return rows_.is_pinned() || row < equalities_
             ? rows_.binds(row)
             : rows_.multipliers()[row] > rows_.slacks()[row];
}

double SharedIterate::Imbalance() const {
  const Vector excess = uses_ * readings_ - bounds_;
  double imbalance = 0;
  for (int row = 0; row < excess.size(); ++row)
    imbalance = std::max(imbalance,
                         IsPriced(row) ? std::abs(excess[row]) : excess[row]);
  return imbalance / (1 + MaxNorm(readings_));
}

std::vector<double> SharedIterate::Prices() const {
  std::vector<double> prices(limit_count_, 0);
  for (int row = 0; row < center_.size(); ++row) {
    if (row < equalities_ ||
        (IsPriced(row) && rows_.multipliers()[row] > kPriceRounding))
      prices[places_[row]] = Tame(price_units_[row] * rows_.multipliers()[row]);
  }
  return prices;
}

Vector SharedIterate::ChargeScales() const {
  Vector scales = Vector::Zero(units_.size());
  for (const Eigen::Triplet<double>& entry : EntriesOf(charges_))
    scales[entry.col()] =
        std::max(scales[entry.col()], std::abs(entry.value()));
  return Widened(scales);
}

v1::Clearing::Shared SharedIterate::ToShared(const Vector& shifts,
                                             const Vector& multipliers) const {
  v1::Clearing::Shared shared;
  PutTame(Vector(shifts.cwiseProduct(units_.head(shifts.size()))),
          *shared.mutable_shifts());
  PutTame(Widened(charges_.transpose() * multipliers),
          *shared.mutable_charges());
  return shared;
}

v1::Clearing::Direction SharedIterate::ToWire(
    const Direction& direction) const {
  v1::Clearing::Direction wire;
  wire.set_target(Tame(direction.aim.target));
  wire.set_correction(Tame(direction.aim.correction));
  *wire.mutable_change() =
      ToShared(direction.shifts, direction.change.multipliers);
  return wire;
}

}  // namespace nashd
