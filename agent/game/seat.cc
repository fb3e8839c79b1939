#include "agent/game/seat.h"

#include "agent/game/variable.h"
#include "agent/source/formula/formula_source.h"

namespace nashd {
namespace {

// Relative to a row's terms. An interior-point method leaves less.
constexpr double kRowRounding = 1e-11;

}  // namespace

Seat Seat::In(std::shared_ptr<const Game> view) const {
  Seat seat = *this;
  seat.game = std::move(view);
  seat.self = 0;
  return seat;
}

bool Seat::reads_cost() const { return written && written->cost; }

// The sparse rows do it in a small part of the time that the set's own take.
void Seat::Project(Action& plan) const {
  if (written) {
    const ActionSet bounds{set.min, set.max, set.sum};
    bounds.Project(plan);
    if (written->set.ExcessAt(written->set.ValuesAt(plan)) > kRowRounding) {
      plan = NearestPlan(written->set, bounds, plan);
      bounds.Project(plan);
    }
  }
  if (!reads_cost()) set.Project(plan);
}

Action Seat::PlanFor(absl::Span<const double> action,
                     const Action& plan) const {
  return PlanNearestTo(written->set, set, plan, action);
}

std::vector<double> Seat::OthersIn(absl::Span<const double> profile) const {
  std::vector<double> values;
  for (const Variable& variable : *named_others) {
    values.resize(values.size() + variable.size);
    variable.WriteOthers(*game, player(), profile,
                         std::span(values).last(variable.size));
  }
  return values;
}

std::vector<double> Seat::PricePerComponent(
    absl::Span<const double> prices) const {
  std::vector<double> charges(player().set.size(), 0);
  for (size_t row = 0; row < prices.size(); ++row) {
    if (prices[row] == 0) continue;
    for (const auto& [j, weight] : game->limits[row].TermsOf(player()))
      charges[j - player().offset] += weight * prices[row];
  }
  return charges;
}

}  // namespace nashd
