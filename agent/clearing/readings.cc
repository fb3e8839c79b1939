#include "agent/clearing/readings.h"

#include <numeric>

#include "agent/base/invariant.h"
#include "agent/game/crowd.h"
#include "agent/seek/tally.h"

namespace nashd {

Readings::Readings(const Game& game, const Interaction& interaction,
                   absl::Span<const int> left_out)
    : game_(game),
      interaction_(interaction),
      is_left_out_(game.limits.size(), false) {
  for (const int row : left_out) is_left_out_[row] = true;
  const auto add_total = [&](int size) {
    if (first_total_.emplace(size, totals_).second) totals_ += size;
  };
  if (game.crowd) {
    NASHD_INVARIANT(interaction.per_total.size() == 0);
    add_total(game.crowd->size);
    count_ = game.crowd->readings;
    for (const Limit& row : game.crowd->limits)
      own_readings_.push_back(row.terms.empty() || row.terms[0].first < totals_
                                  ? -1
                                  : row.terms[0].first);
    return;
  }
  const int size = game.players[0].set.size();
  const bool is_one_size = std::ranges::all_of(
      game.players,
      [&](const Player& player) { return player.set.size() == size; });
  for (const Limit& row : game.limits) {
    own_readings_.push_back(is_one_size && WeighsAllAlike(row, game) ? -1 : 0);
    if (own_readings_.back() < 0) add_total(size);
  }
  for (int i = 0; i < interaction.per_total.size(); ++i) {
    if (interaction.per_total[i] != 0) add_total(game.players[i].set.size());
  }
  count_ = shifts();
  for (int& reading : own_readings_) {
    if (reading == 0) reading = count_++;
  }
}

std::vector<int> Readings::RowsWithOwnReading() const {
  std::vector<int> rows;
  for (int row = 0; row < std::ssize(own_readings_); ++row) {
    if (own_readings_[row] >= 0) rows.push_back(row);
  }
  return rows;
}

std::vector<int> Readings::InPlay() const {
  std::vector<int> readings(shifts());
  std::iota(readings.begin(), readings.end(), 0);
  for (const int row : RowsWithOwnReading()) {
    if (!is_left_out_[row]) readings.push_back(own_readings_[row]);
  }
  return readings;
}

Sparse Readings::Limits() const {
  Entries entries;
  for (int row = 0; row < std::ssize(own_readings_); ++row) {
    if (is_left_out_[row]) continue;
    if (own_readings_[row] >= 0) {
      entries.emplace_back(row, own_readings_[row], 1);
      continue;
    }
    for (const auto& [j, weight] : game_.limits[row].TermsOf(game_.players[0]))
      entries.emplace_back(row, j, weight);
  }
  return ToSparse(std::ssize(own_readings_), count_, entries);
}

Ties Readings::TiesOf(int index, double cost_unit) const {
  const Player& player = game_.players[index];
  const int size = player.set.size();
  const double per_total = interaction_.per_total.size() > 0
                               ? cost_unit * interaction_.per_total[index]
                               : 0;
  Entries readings, per_shift;
  if (const auto first = first_total_.find(size); first != first_total_.end()) {
    for (int j = 0; j < size; ++j) {
      readings.emplace_back(first->second + j, j, 1);
      if (per_total != 0)
        per_shift.emplace_back(j, first->second + j, per_total);
    }
  }
  if (rank() > 0) {
    AddEntries(interaction_.basis.middleRows(player.offset, size).transpose(),
               totals_, 0, readings);
    AddEntries(
        cost_unit * interaction_.response.middleRows(player.offset, size), 0,
        totals_, per_shift);
  }
  for (int row = 0; row < std::ssize(own_readings_); ++row) {
    if (own_readings_[row] < 0 || is_left_out_[row]) continue;
    for (const auto& [j, weight] : game_.limits[row].TermsOf(player))
      readings.emplace_back(own_readings_[row], j - player.offset, weight);
  }
  return {ToSparse(count_, size, readings), ToSparse(size, shifts(), per_shift),
          SparseDiagonal(Vector::Constant(size, per_total))};
}

v1::Clearing::Interaction ToWire(const Interaction& interaction) {
  v1::Clearing::Interaction wire;
  PutTame(interaction.per_total, *wire.mutable_per_total());
  PutTame(interaction.response, *wire.mutable_response());
  PutTame(interaction.basis, *wire.mutable_basis());
  return wire;
}

Interaction FromWire(const v1::Clearing::Interaction& wire, const Game& game) {
  const int rank = wire.basis_size() / game.profile_size;
  return {ToVector(wire.per_total()),
          Matrix::Map(wire.response().data(), game.profile_size, rank),
          Matrix::Map(wire.basis().data(), game.profile_size, rank)};
}

}  // namespace nashd
