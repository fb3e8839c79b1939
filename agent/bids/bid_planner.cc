#include "agent/bids/bid_planner.h"

#include <algorithm>

#include "agent/numeric/scale.h"

namespace nashd {
namespace {

// The first steps teach the model most, however badly it predicts them.
constexpr int kFreeSteps = 3;
constexpr int kShySteps = 6;

double Distance(const Market& market, const Profile& a, const Profile& b) {
  double squares = 0;
  for (size_t j = 0; j < a.size(); ++j)
    squares += std::pow((a[j] - b[j]) / market.offers[j].unit, 2);
  return std::sqrt(squares);
}

// Calls `visit(player, component, index in the profile)` for all that can move.
template <typename Visit>
void ForEachFree(const Game& game, Visit visit) {
  for (int i = 0; i < game.size(); ++i) {
    const Player& player = game.players[i];
    for (const int k : player.set.FreeComponents())
      visit(i, k, player.offset + k);
  }
}

}  // namespace

void BidPlanner::Release() {
  radius_ = 0;
  free_steps_ = 0;
}

void BidPlanner::Forget() {
  Release();
  history_.clear();
}

void BidPlanner::Observe(const v1::Directive& sweep, Reports reports) {
  Observation seen{.profile = {sweep.profile().begin(), sweep.profile().end()},
                   .prices = std::vector<double>(game_.profile_size, 0)};
  for (int row = 0; row < sweep.prices_size(); ++row) {
    for (const auto& [j, weight] : game_.limits[row].terms)
      seen.prices[j] += weight * sweep.prices(row);
  }
  for (const v1::Report* report : reports) {
    for (const v1::Bid& bid : report->bids())
      seen.bids.push_back(Bid::FromWire(bid));
    // A daemon of the first release trades each component against one other.
    if (!report->has_pivot()) continue;
    const std::span<double> prices =
        game_.players[report->player()].MutableIn(seen.prices);
    const double pivot_price = prices[report->pivot()];
    for (double& price : prices) price -= pivot_price;
  }
  history_.push_front(std::move(seen));
  if (std::ssize(history_) > SweepsToRemember(game_.profile_size))
    history_.pop_back();
}

Market BidPlanner::MakeMarket(const v1::Directive& sweep) const {
  const Observation& now = history_[0];
  Market market{.origin = now.profile,
                .prices = {sweep.prices().begin(), sweep.prices().end()}};
  for (const double value : now.profile)
    market.offers.push_back({.aim = value, .give = 0, .unit = 1e-9});
  const std::vector<Scale> scales = game_.ScalesAt(now.profile);
  ForEachFree(game_, [&](int i, int k, int j) {
    const double range = game_.players[i].set.range(k);
    const Bid& bid = now.bids[j];
    double size = std::max(scales[i].Of(now.profile[j], range),
                           std::abs(bid.aim - now.profile[j]));
    for (size_t age = 0; age < std::min<size_t>(history_.size(), 8); ++age) {
      size = std::max(size, std::abs(history_[age].profile[j]));
    }
    market.offers[j] = {bid.aim, bid.give, bid.kink, bid.hold,
                        std::min(size, range)};
  });
  // A player that has seen no slope or curvature yet is taken to be as the
  // rest.
  double give = 0, count = 0;
  for (const Limit& limit : game_.limits) {
    for (const auto& [j, weight] : limit.terms) {
      give += market.offers[j].give / std::pow(market.offers[j].unit, 2);
      count += market.offers[j].give > 0 ? 1 : 0;
    }
  }
  ForEachFree(game_, [&](int /*i*/, int /*k*/, int j) {
    Offer& offer = market.offers[j];
    if (offer.give == 0)
      offer.give = offer.unit * offer.unit * (count > 0 ? give / count : 1);
  });
  return market;
}

void BidPlanner::AdjustRadius(const Market& market, const Profile& replies) {
  if (history_.size() < 2 || ++free_steps_ < kFreeSteps) return;
  const Profile& before = history_[1].profile;
  const double surprise = Distance(market, replies, expected_replies_);
  const double residual = Distance(market, last_replies_, before);
  const double step = Distance(market, market.origin, before);
  if (surprise > 0.7 * residual) {
    radius_ = std::max(step / 2, 1e-4 * residual);
  } else if (radius_ > 0) {
    radius_ = std::max(radius_, step * (surprise < 0.35 * residual ? 3 : 1.2));
  }
}

Market::Outcome BidPlanner::StepWithinRadius(const Market& market,
                                             const Coupling& coupling,
                                             Market::Outcome undamped) {
  const auto is_acceptable = [&](const Market::Outcome& outcome) {
    return outcome.is_solved &&
           (radius_ == 0 ||
            Distance(market, outcome.profile, market.origin) <= radius_);
  };
  double damping = std::max(1e-4, damping_ / 30);
  damping_ = 0;
  Market::Outcome outcome = std::move(undamped);
  for (; !is_acceptable(outcome) && damping < 1e9; damping *= 2.5) {
    outcome = market.Clear(game_, coupling, damping);
    damping_ = damping;
  }
  return outcome;
}

// Curved costs are often at their wildest on a bound, as when nobody bids in a
// contest, and a model from far away sends players there too readily.
void BidPlanner::ShyAwayFromBounds(Profile& next) {
  if (shy_steps_ == kShySteps || !game_.limits.empty()) return;
  bool was_shy = false;
  ForEachFree(game_, [&](int i, int k, int j) {
    const ActionSet& set = game_.players[i].set;
    const double here = history_[0].profile[j];
    if (set.sum || !history_[0].bids[j].is_curved || next[j] == here ||
        (next[j] != set.min[k] && next[j] != set.max[k])) {
      return;
    }
    next[j] = std::lerp(here, next[j], 0.8);
    was_shy = true;
  });
  if (was_shy) ++shy_steps_;
}

Plan BidPlanner::Advance(const v1::Directive& sweep, Reports reports) {
  Observe(sweep, reports);
  const Market market = MakeMarket(sweep);
  const Profile replies = market.Clear(game_).profile;
  const Profile at_same_prices =
      market.prices.empty()
          ? replies
          : Market{market.origin, market.offers}.Clear(game_).profile;
  const Coupling coupling = FitCoupling(history_, market.offers);
  const Market::Outcome undamped = market.Clear(game_, coupling);

  Plan plan{.step = undamped.is_solved ? 0 : HUGE_VAL};
  const std::vector<Scale> scales = game_.ScalesAt(market.origin);
  ForEachFree(game_, [&](int i, int k, int j) {
    const ActionSet& set = game_.players[i].set;
    const Bid& bid = history_[0].bids[j];
    const double here = market.origin[j],
                 size = scales[i].Of(here, set.range(k));
    const double off = std::max(std::abs(replies[j] - here),
                                std::abs(at_same_prices[j] - here));
    const double rounding = reports[i]->noisy() ? 0 : 2 * bid.blur;
    plan.residual = std::max(plan.residual, (off - rounding) / size);
    plan.step = std::max(
        plan.step, (std::abs(undamped.profile[j] - here) - rounding) / size);
    plan.merit = std::max(plan.merit, off / set.range(k));
    if (reports[i]->noisy()) {
      // Noise in an aim far beyond a bound does not reach the action.
      const double beyond =
          std::abs(bid.aim - std::clamp(bid.aim, set.min[k], set.max[k]));
      plan.noise = std::max(plan.noise, (bid.blur - beyond / 3) / size);
    }
  });

  // A limit that has a price must be used up.
  for (size_t row = 0; row < market.prices.size(); ++row) {
    double size = 0;
    for (const auto& [j, weight] : game_.limits[row].terms)
      size += std::abs(weight) * market.offers[j].unit;
    if (market.prices[row] != 0 && size > 0) {
      plan.residual =
          std::max(plan.residual,
                   std::abs(game_.limits[row].Slack(market.origin)) / size);
    }
  }

  if (plan.residual > 10 * plan.noise) AdjustRadius(market, replies);
  last_replies_ = replies;
  Market::Outcome next = StepWithinRadius(market, coupling, undamped);
  plan.profile = next.is_solved ? std::move(next.profile)
                                : NearestWithinLimits(game_, replies);
  ShyAwayFromBounds(plan.profile);

  plan.prices = next.is_solved ? next.prices : market.prices;
  expected_replies_ =
      market.MovedTo(game_, coupling, plan.profile).Clear(game_).profile;
  return plan;
}

}  // namespace nashd
