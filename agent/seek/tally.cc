#include "agent/seek/tally.h"

#include <algorithm>

#include "agent/seek/verdict.h"

namespace nashd {
namespace {

using Numbers = google::protobuf::RepeatedField<double>;
using Indices = google::protobuf::RepeatedField<int32_t>;

void AddUp(const Numbers& more, Numbers& sums) {
  sums.Resize(std::max(sums.size(), more.size()), 0);
  Vector::Map(sums.mutable_data(), more.size()) +=
      Vector::Map(more.data(), more.size());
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

void AddUp(const v1::Tally::Cleared& more, v1::Tally::Cleared& sums) {
  sums.set_players(std::min(sums.players() + more.players(), kMaxPlayers));
  AddUp(more.units(), *sums.mutable_units());
  AddUp(more.stakes(), *sums.mutable_stakes());
  sums.set_has_ties(sums.has_ties() || more.has_ties());
  sums.set_is_read(sums.is_read() && more.is_read());
  sums.set_is_exact(sums.is_exact() && more.is_exact());
  sums.set_pull(std::max(sums.pull(), more.pull()));
  AddUp(more.shifts(), *sums.mutable_shifts());
  AddUp(more.newton_move(), *sums.mutable_newton_move());
  if (more.has_per_shift()) AddUp(more.per_shift(), *sums.mutable_per_shift());
  if (more.has_per_charge())
    AddUp(more.per_charge(), *sums.mutable_per_charge());
  sums.set_products(sums.products() + more.products());
  sums.set_pairs(sums.pairs() + more.pairs());
  sums.set_residual(std::max(sums.residual(), more.residual()));
  sums.set_distance(std::max(sums.distance(), more.distance()));
  sums.set_flips(sums.flips() + more.flips());
  for (int k = 0; k < std::min(sums.rays_size(), more.rays_size()); ++k) {
    v1::Tally::Cleared::Ray& ray = *sums.mutable_rays(k);
    ray.set_length(std::min(ray.length(), more.rays(k).length()));
    ray.set_linear(ray.linear() + more.rays(k).linear());
    ray.set_quadratic(ray.quadratic() + more.rays(k).quadratic());
  }
  AddUp(more.centering_move(), *sums.mutable_centering_move());
  AddUp(more.correction_move(), *sums.mutable_correction_move());
  sums.set_step(std::max(sums.step(), more.step()));
}

}  // namespace

bool AreAddedUp(const Game& game, const v1::Directive& directive) {
  return game.crowd ||
         (directive.task() == v1::Directive::TASK_CLEAR &&
          directive.clearing().step() != v1::Clearing::STEP_FINISH);
}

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
  report.set_can_clear(report.can_clear() && more.can_clear());
  report.set_reads_cost(report.reads_cost() && more.reads_cost());
  report.set_noisy(report.noisy() || more.noisy());
  if (more.has_drifting()) report.set_drifting(more.drifting());
  report.set_stranded(report.stranded() || more.stranded());
  v1::Tally& tally = *report.mutable_tally();
  AddUp(more.tally().readings(), *tally.mutable_readings());
  if (tally.has_sweep()) AddUp(more.tally().sweep(), *tally.mutable_sweep());
  if (tally.has_quotes()) AddUp(more.tally().quotes(), *tally.mutable_quotes());
  if (tally.has_cleared())
    AddUp(more.tally().cleared(), *tally.mutable_cleared());
  if (tally.has_checks()) {
    Verdict verdict(game);
    verdict.Add(tally.checks());
    verdict.Add(more.tally().checks());
    *tally.mutable_checks() = verdict.ToWire();
  }
}

double Tame(double value) {
  return std::isnan(value) ? 0
                           : std::clamp(value, -kMaxMagnitude, kMaxMagnitude);
}

void PutTame(absl::Span<const double> values,
             google::protobuf::RepeatedField<double>& field) {
  const int count = static_cast<int>(values.size());
  field.Reserve(field.size() + count);
  std::ranges::transform(values, field.AddNAlreadyReserved(count), Tame);
}

v1::Tally::Block ToBlock(absl::Span<const int> rows,
                         absl::Span<const int> columns, const Matrix& values) {
  v1::Tally::Block block;
  block.mutable_rows()->Add(rows.begin(), rows.end());
  block.mutable_columns()->Add(columns.begin(), columns.end());
  PutTame(values, *block.mutable_values());
  return block;
}

bool IsWithin(const v1::Tally::Block& block, int rows, int columns) {
  return (block.rows().empty() || *block.rows().rbegin() < rows) &&
         (block.columns().empty() || *block.columns().rbegin() < columns);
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
