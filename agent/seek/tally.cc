#include "agent/seek/tally.h"

#include <algorithm>

#include "agent/seek/verdict.h"

namespace nashd {
namespace {

using Numbers = google::protobuf::RepeatedField<double>;
using Indices = google::protobuf::RepeatedField<int32_t>;

void AddUp(const Numbers& more, Numbers& sums) {
  sums.Resize(std::max(sums.size(), more.size()), 0);
  for (int k = 0; k < more.size(); ++k) sums[k] += more[k];
}

Indices UnionOf(const Indices& a, const Indices& b) {
  Indices both;
  std::set_union(a.begin(), a.end(), b.begin(), b.end(),
                 google::protobuf::RepeatedFieldBackInserter(&both));
  return both;
}

// `sum` must have all of its rows and columns.
void AddWithin(const v1::Tally::Block& part, v1::Tally::Block& sum) {
  const auto place = [](const Indices& all, int index) {
    return std::lower_bound(all.begin(), all.end(), index) - all.begin();
  };
  std::vector<int64_t> rows;
  rows.reserve(part.rows_size());
  for (const int row : part.rows()) rows.push_back(place(sum.rows(), row));
  const double* value = part.values().data();
  for (const int column : part.columns()) {
    double* sums = sum.mutable_values()->mutable_data() +
                   place(sum.columns(), column) * sum.rows_size();
    for (const int64_t row : rows) sums[row] += *value++;
  }
}

void AddUp(const v1::Tally::Block& more, v1::Tally::Block& sum) {
  v1::Tally::Block wider;
  *wider.mutable_rows() = UnionOf(sum.rows(), more.rows());
  *wider.mutable_columns() = UnionOf(sum.columns(), more.columns());
  if (wider.rows_size() > sum.rows_size() ||
      wider.columns_size() > sum.columns_size()) {
    wider.mutable_values()->Resize(wider.rows_size() * wider.columns_size(), 0);
    AddWithin(sum, wider);
    sum = std::move(wider);
  }
  AddWithin(more, sum);
}

void AddUp(const v1::Tally::Sweep& more, v1::Tally::Sweep& sweep) {
  sweep.set_residual(std::max(sweep.residual(), more.residual()));
  sweep.set_noise(std::max(sweep.noise(), more.noise()));
  sweep.set_merit(std::max(sweep.merit(), more.merit()));
  sweep.set_provisional(sweep.provisional() || more.provisional());
  sweep.set_incomplete(sweep.incomplete() || more.incomplete());
}

void AddUp(const v1::Tally::Quotes& more, v1::Tally::Quotes& quotes) {
  quotes.set_step(std::max(quotes.step(), more.step()));
  quotes.set_squared_moves(quotes.squared_moves() + more.squared_moves());
  AddUp(more.units(), *quotes.mutable_units());
  AddUp(more.free_per_price(), *quotes.mutable_free_per_price());
  AddUp(more.free_per_total(), *quotes.mutable_free_per_total());
  AddUp(more.per_price(), *quotes.mutable_per_price());
  AddUp(more.per_total(), *quotes.mutable_per_total());
}

}  // namespace

void MergeReports(const Game& game, const v1::Report& more,
                  v1::Report& report) {
  if (report.stop() == v1::STOP_CAUSE_NONE &&
      (more.stop() != v1::STOP_CAUSE_NONE ||
       more.measurements() > report.measurements())) {
    report.set_player(more.player());
    report.set_stop(more.stop());
  }
  report.set_measurements(std::max(report.measurements(), more.measurements()));
  report.set_settled(report.settled() && more.settled());
  report.set_noisy(report.noisy() || more.noisy());
  if (more.has_drifting()) report.set_drifting(more.drifting());
  report.set_stranded(report.stranded() || more.stranded());
  v1::Tally& tally = *report.mutable_tally();
  AddUp(more.tally().readings(), *tally.mutable_readings());
  if (tally.has_sweep()) AddUp(more.tally().sweep(), *tally.mutable_sweep());
  if (tally.has_quotes()) AddUp(more.tally().quotes(), *tally.mutable_quotes());
  if (tally.has_checks()) {
    Verdict verdict(game);
    verdict.Add(tally.checks());
    verdict.Add(more.tally().checks());
    *tally.mutable_checks() = verdict.ToWire();
  }
}

void PutTame(absl::Span<const double> values,
             google::protobuf::RepeatedField<double>& field) {
  field.Reserve(field.size() + static_cast<int>(values.size()));
  for (const double value : values)
    field.Add(std::isnan(value)
                  ? 0
                  : std::clamp(value, -kMaxMagnitude, kMaxMagnitude));
}

v1::Tally::Block ToBlock(absl::Span<const int> rows,
                         absl::Span<const int> columns, const Matrix& values) {
  v1::Tally::Block block;
  block.mutable_rows()->Add(rows.begin(), rows.end());
  block.mutable_columns()->Add(columns.begin(), columns.end());
  PutTame(values, *block.mutable_values());
  return block;
}

Matrix ToMatrix(const v1::Tally::Block& block, int rows, int columns) {
  Matrix matrix = Matrix::Zero(rows, columns);
  const double* value = block.values().data();
  for (const int column : block.columns()) {
    for (const int row : block.rows()) matrix(row, column) = *value++;
  }
  return matrix;
}

}  // namespace nashd
