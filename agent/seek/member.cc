#include "agent/seek/member.h"

#include "agent/game/crowd.h"

namespace nashd {

Member::Member(const Seat& seat)
    : game_(*seat.game),
      view_(std::make_shared<Game>(ViewOf(game_, seat.self))),
      view_seat_(seat.In(view_)) {
  const int size = game_.crowd->size;
  view_->limits = game_.crowd->limits;
  for (int row = 0; row < std::ssize(view_->limits); ++row) {
    std::vector<Limit::Term>& terms = view_->limits[row].terms;
    if (terms.empty() || terms[0].first < size) {
      for (const auto& [j, weight] : game_.crowd->limits[row].terms)
        terms.emplace_back(size + j, weight);
      continue;
    }
    OwnRow own{row, terms[0].first, Vector::Zero(size)};
    terms.clear();
    for (const auto& [j, weight] : game_.limits[row].TermsOf(seat.player())) {
      terms.emplace_back(j - seat.player().offset, weight);
      own.weights[terms.back().first] = weight;
    }
    if (!terms.empty()) own_rows_.push_back(std::move(own));
  }
}

v1::Directive Member::Translate(const v1::Directive& directive,
                                const Action& action) {
  const absl::Span<const double> readings = directive.crowd().readings();
  for (const auto& [row, reading, weights] : own_rows_) {
    view_->limits[row].at_most =
        game_.limits[row].at_most -
        (readings[reading] - weights.dot(ToVector(action)));
  }
  v1::Directive translated = directive;
  translated.clear_crowd();
  const Profile profile = ProfileInView(*view_, action, readings);
  translated.mutable_profile()->Add(profile.begin(), profile.end());
  return translated;
}

Vector Member::Readings(absl::Span<const double> action) const {
  Vector readings = Vector::Zero(game_.crowd->readings);
  readings.head(game_.crowd->size) = ToVector(action);
  for (const OwnRow& own : own_rows_)
    readings[own.reading] = own.weights.dot(ToVector(action));
  return readings;
}

Vector Member::Readings(const Vector& sizes, int power) const {
  Vector readings = Readings(sizes);
  for (const OwnRow& own : own_rows_)
    readings[own.reading] =
        own.weights.array().abs().pow(power).matrix().dot(sizes);
  return readings;
}

std::pair<std::vector<int>, Matrix> Member::ReadingsOf(
    const std::vector<int>& components) const {
  std::vector<int> readings = components;
  Matrix weights = Matrix::Identity(
      std::ssize(components) + std::ssize(own_rows_), std::ssize(components));
  for (const OwnRow& own : own_rows_) {
    weights.row(std::ssize(readings)) = own.weights(components);
    readings.push_back(own.reading);
  }
  return {std::move(readings), std::move(weights)};
}

}  // namespace nashd
