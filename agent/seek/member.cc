#include "agent/seek/member.h"

#include "agent/game/crowd.h"

namespace nashd {
namespace {

// With more rows, a member takes short cuts that round differently.
constexpr size_t kMostRowsInFull = 200;

}  // namespace

Member::Member(const Seat& seat)
    : game_(*seat.game),
      view_(std::make_shared<Game>(ViewOf(game_, seat.self))),
      view_seat_(seat.In(view_)) {
  const int size = game_.crowd->size;
  Entries weights;
  for (int row = 0; row < std::ssize(game_.limits); ++row) {
    const auto terms = game_.limits[row].TermsOf(seat.player());
    if (terms.empty()) continue;
    for (const auto& [j, weight] : terms)
      weights.emplace_back(own_rows_.size(), j - seat.player().offset, weight);
    const int reading = game_.crowd->limits[row].terms[0].first;
    own_rows_.push_back(
        {row, reading < size ? std::nullopt : std::optional(reading)});
  }
  own_rows_.shrink_to_fit();
  weights_ = ToSparse(std::ssize(own_rows_), size, weights);
  // The view is under limits even before the first directive.
  if (!own_rows_.empty()) view_->limits = {InView(0)};
}

double Member::UseOf(int own, const Vector& action) const {
  return game_.limits.size() > kMostRowsInFull ? weights_.row(own).dot(action)
                                               : WeightsOf(own).dot(action);
}

Limit Member::InView(int own) const {
  const auto& [row, reading] = own_rows_[own];
  Limit limit = game_.crowd->limits[row];
  limit.upper_row.reset();
  if (reading) {
    limit.terms.clear();
    for (Sparse::InnerIterator entry(weights_, own); entry; ++entry)
      limit.terms.emplace_back(entry.col(), entry.value());
  } else {
    for (const auto& [j, weight] : game_.crowd->limits[row].terms)
      limit.terms.emplace_back(game_.crowd->size + j, weight);
  }
  return limit;
}

std::vector<int> Member::RowsThatMatter(absl::Span<const double> readings,
                                        absl::Span<const double> prices) const {
  std::vector<int> kept;
  // Of the rows on one component, from below and from above: the least room.
  std::vector<std::pair<double, int>> tightest(2 * weights_.cols(),
                                               {HUGE_VAL, -1});
  for (int own = 0; own < std::ssize(own_rows_); ++own) {
    const int row = own_rows_[own].row;
    const Limit& limit = game_.crowd->limits[row];
    if (game_.limits.size() <= kMostRowsInFull || prices[row] != 0 ||
        limit.is_equality || weights_.row(own).nonZeros() > 1) {
      kept.push_back(own);
      continue;
    }
    const Sparse::InnerIterator term(weights_, own);
    auto& least = tightest[2 * term.col() + (term.value() > 0 ? 1 : 0)];
    const double room = limit.Slack(readings) / std::abs(term.value());
    if (least.second < 0 || room < least.first) least = {room, own};
  }
  for (const auto& [room, own] : tightest) {
    if (own >= 0) kept.push_back(own);
  }
  std::ranges::sort(kept);
  return kept;
}

v1::Directive Member::Translate(const v1::Directive& directive,
                                const Action& action) {
  const absl::Span<const double> readings = directive.crowd().readings();
  const Vector own_action = ToVector(action);
  google::protobuf::RepeatedField<double> prices;
  view_->limits.clear();
  for (const int own : RowsThatMatter(readings, directive.prices())) {
    const auto& [row, reading] = own_rows_[own];
    Limit& limit = view_->limits.emplace_back(InView(own));
    if (reading) limit.at_most -= readings[*reading] - UseOf(own, own_action);
    prices.Add(directive.prices(row));
  }
  v1::Directive translated = directive;
  translated.clear_crowd();
  translated.mutable_prices()->Swap(&prices);
  const Profile profile = ProfileInView(*view_, action, readings);
  translated.mutable_profile()->Add(profile.begin(), profile.end());
  return translated;
}

Vector Member::Readings(absl::Span<const double> action) const {
  Vector readings = Vector::Zero(game_.crowd->readings);
  const Vector own_action = ToVector(action);
  readings.head(game_.crowd->size) = own_action;
  for (int own = 0; own < std::ssize(own_rows_); ++own) {
    if (const std::optional<int> reading = own_rows_[own].reading)
      readings[*reading] = UseOf(own, own_action);
  }
  return readings;
}

Vector Member::Readings(const Vector& sizes, int power) const {
  Vector readings = Readings(sizes);
  for (int own = 0; own < std::ssize(own_rows_); ++own) {
    if (const std::optional<int> reading = own_rows_[own].reading)
      readings[*reading] =
          WeightsOf(own).array().abs().pow(power).matrix().dot(sizes);
  }
  return readings;
}

Vector Member::Charges(absl::Span<const double> prices) const {
  Vector charges = Vector::Zero(weights_.cols());
  for (int own = 0; own < std::ssize(own_rows_); ++own) {
    for (Sparse::InnerIterator entry(weights_, own); entry; ++entry)
      charges[entry.col()] += entry.value() * prices[own_rows_[own].row];
  }
  return charges;
}

std::pair<std::vector<int>, Matrix> Member::ReadingsOf(
    const std::vector<int>& components) const {
  std::vector<int> readings = components;
  const int64_t count = std::ranges::count_if(
      own_rows_, [](const OwnRow& own) { return own.reading.has_value(); });
  Matrix weights =
      Matrix::Identity(std::ssize(components) + count, std::ssize(components));
  for (int own = 0; own < std::ssize(own_rows_); ++own) {
    const std::optional<int> reading = own_rows_[own].reading;
    if (!reading) continue;
    weights.row(std::ssize(readings)) = WeightsOf(own)(components);
    readings.push_back(*reading);
  }
  return {std::move(readings), std::move(weights)};
}

}  // namespace nashd
