// The model is piecewise linear. Newton's method usually solves it at once.
// Where it does not, all corners are rounded off and then sharpened step by
// step, which follows a smooth path to the solution if the game is monotone.

#include "agent/game/market.h"

#include <algorithm>

#include "agent/numeric/low_rank_system.h"

namespace nashd {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

// The solver is dense in rows times components. Of more rows than the first, it
// is given those that come into play, to begin with up to the second.
constexpr size_t kMostRowsInOneSolve = 200, kFirstRows = 50;
// Relative to a row's terms. Where many rows are used up at once, a smaller
// excess is the solver's rounding, and would bring them all in for nothing.
constexpr double kRoundingOfRows = 1e-12;

// Keeps prices where they are if the limits leave them open. Rounded corners
// push every limit towards some slack, so where the limits leave no room, only
// an inertia that grows with the rounding keeps the path's prices in bounds.
double PriceInertia(double mu) { return 1e-13 + mu * mu; }

// max(t, 0), rounded off over a width of mu, is max(t, 0) + Bump(t, mu).
double Bump(double t, double mu) {
  return mu == 0 ? 0
                 : 2 * mu * mu / (std::sqrt(t * t + 4 * mu * mu) + std::abs(t));
}
double Plus(double t, double mu) { return std::max(t, 0.0) + Bump(t, mu); }
double PlusSlope(double t, double mu) {
  if (mu == 0) return t > 0 ? 1 : 0;
  return Plus(t, mu) / std::sqrt(t * t + 4 * mu * mu);
}

// The unknowns are the move's coordinates in the coupling's basis, then one
// number per limit: its price if positive, its slack if negative. That of an
// equality is always its price.
class Solver {
 public:
  // It knows only these `rows` of the limits. The others must have no price.
  Solver(const Game& game, const Market& market, const Coupling& coupling,
         double damping, const std::vector<int>& rows)
      : game_(game),
        market_(market),
        rows_(rows),
        size_(game.profile_size),
        rank_(coupling.rank),
        limits_(static_cast<int>(rows.size())),
        weight_(1 / (1 + damping)),
        push_(MatrixXd::Zero(size_, rank_ + limits_)),
        start_(VectorXd::Zero(rank_ + limits_)),
        slack_(limits_),
        price_unit_(limits_),
        profile_(market.origin),
        slope_(size_),
        shifts_(game.size(), 0) {
    Entries reading;
    for (int j = 0; j < size_; ++j) {
      const double unit = market.offers[j].unit;
      for (int k = 0; k < rank_; ++k) {
        push_(j, k) = weight_ * unit * coupling.response[k * size_ + j];
        reading.emplace_back(k, j, coupling.basis[k * size_ + j] / unit);
      }
    }
    for (int row = 0; row < limits_; ++row) AddLimit(row, reading);
    reading_ = ToSparse(rank_ + limits_, size_, reading);
  }

  Market::Outcome Solve() {
    VectorXd unknowns = start_;
    const bool is_solved = Newton(unknowns, 0, 12) || FollowPath(unknowns);
    const auto is_tame = [](double value) {
      return std::abs(value) <= kMaxMagnitude;
    };
    Residual(unknowns, 0);
    Market::Outcome outcome{
        profile_, std::vector<double>(market_.prices.size(), 0), is_solved};
    for (int row = 0; row < limits_; ++row) {
      outcome.prices[rows_[row]] =
          price_unit_[row] * PriceOf(rank_ + row, unknowns[rank_ + row], 0);
    }
    if (!std::ranges::all_of(outcome.profile, is_tame) ||
        !std::ranges::all_of(outcome.prices, is_tame)) {
      return {market_.origin, market_.prices};
    }
    for (const Player& player : game_.players)
      player.set.Project(player.MutableIn(outcome.profile));
    return outcome;
  }

 private:
  // Whether the unknown stands for one thing only.
  bool IsFree(int k) const {
    return k < rank_ || game_.limits[rows_[k - rank_]].is_equality;
  }
  double PriceOf(int k, double unknown, double mu) const {
    return IsFree(k) ? unknown : Plus(unknown, mu);
  }

  void AddLimit(int row, Entries& reading) {
    const Limit& limit = game_.limits[rows_[row]];
    const double price = market_.prices[rows_[row]];
    double unit = 0, give = 0;
    for (const auto& [j, weight] : limit.terms) {
      unit += std::abs(weight) * market_.offers[j].unit;
      give += weight * weight * market_.offers[j].give;
    }
    if (unit == 0) unit = 1;
    price_unit_[row] = give > 0 ? unit / give : 1;
    for (const auto& [j, weight] : limit.terms) {
      push_(j, rank_ + row) =
          -weight_ * market_.offers[j].give * weight * price_unit_[row];
      reading.emplace_back(rank_ + row, j, weight / unit);
    }
    slack_[row] = limit.Slack(market_.origin) / unit;
    start_[rank_ + row] = price > 0 || limit.is_equality
                              ? price / price_unit_[row]
                              : -std::max(slack_[row], 0.0);
  }

  // Places one component for an aim that is `pull` away from its origin.
  void Place(int j, double pull, double low, double high, double mu) {
    const Offer& offer = market_.offers[j];
    const double width = mu * offer.unit, hold = weight_ * offer.hold;
    double place = market_.origin[j] + pull, slope = 1;
    if (hold > 0) {
      const double past = market_.origin[j] - offer.kink + pull;
      place = offer.kink + Plus(past - hold, width) - Plus(-past - hold, width);
      slope = PlusSlope(past - hold, width) + PlusSlope(-past - hold, width);
    }
    profile_[j] = std::clamp(place, low, high) + Bump(place - low, width) -
                  Bump(place - high, width);
    slope_[j] = slope * (PlusSlope(place - low, width) -
                         PlusSlope(place - high, width));
  }

  // A fixed total acts as a private price, which is found here.
  void PlacePlayer(int index, const VectorXd& pulls, double mu) {
    const Player& player = game_.players[index];
    const ActionSet& set = player.set;
    double& shift = shifts_[index];
    double low = -HUGE_VAL, high = HUGE_VAL, stride = 0;
    for (int attempt = 0; attempt < 200; ++attempt) {
      double excess = -set.sum.value_or(0), rate = 0, give = 0, magnitude = 0;
      for (int k = 0; k < set.size(); ++k) {
        const int j = player.offset + k;
        Place(j, pulls[j] - market_.offers[j].give * shift, set.min[k],
              set.max[k], mu);
        excess += profile_[j];
        rate += slope_[j] * market_.offers[j].give;
        give += market_.offers[j].give;
        magnitude += std::abs(profile_[j]);
      }
      if (!set.sum || give == 0 || std::abs(excess) <= 1e-15 * magnitude)
        return;
      (excess > 0 ? low : high) = shift;
      stride = 8 * std::max(stride, std::abs(excess) / give);
      double next = shift + std::clamp(excess / std::max(rate, 1e-300),
                                       -8 * stride, 8 * stride);
      if (next == shift) return;
      if (!(low < next && next < high)) next = (low + high) / 2;
      if (!(low < next && next < high)) return;
      shift = next;
    }
  }

  // Also leaves the profile and slopes that belong to `unknowns`.
  VectorXd Residual(const VectorXd& unknowns, double mu) {
    VectorXd drivers = unknowns, residual(rank_ + limits_);
    residual.head(rank_) = -unknowns.head(rank_);
    for (int k = rank_; k < rank_ + limits_; ++k) {
      drivers[k] = PriceOf(k, unknowns[k], mu) - PriceOf(k, start_[k], 0);
      residual[k] = (IsFree(k) ? 0 : Plus(-unknowns[k], mu)) -
                    slack_[k - rank_] - PriceInertia(mu) * drivers[k];
    }
    VectorXd pulls = push_ * drivers, move(size_);
    for (int j = 0; j < size_; ++j)
      pulls[j] += weight_ * (market_.offers[j].aim - market_.origin[j]);
    for (int i = 0; i < game_.size(); ++i) PlacePlayer(i, pulls, mu);
    for (int j = 0; j < size_; ++j) move[j] = profile_[j] - market_.origin[j];
    return residual + reading_ * move;
  }

  // At the unknowns of the last Residual.
  LowRankSystem Jacobian(const VectorXd& unknowns, double mu) const {
    MatrixXd moves = slope_.asDiagonal() * push_;
    for (const Player& player : game_.players) {
      if (!player.set.sum) continue;
      VectorXd share = slope_.segment(player.offset, player.set.size());
      for (int k = 0; k < share.size(); ++k)
        share[k] *= market_.offers[player.offset + k].give;
      if (share.sum() <= 0) continue;
      auto own = moves.middleRows(player.offset, player.set.size());
      const Eigen::RowVectorXd total = own.colwise().sum();
      own -= share / share.sum() * total;
    }
    VectorXd diagonal(rank_ + limits_);
    for (int k = 0; k < rank_ + limits_; ++k) {
      const double rate = IsFree(k) ? 1 : PlusSlope(unknowns[k], mu);
      moves.col(k) *= rate;
      diagonal[k] = k < rank_ ? -1 : rate - 1 - PriceInertia(mu) * rate;
    }
    return {diagonal, VectorXd::Ones(diagonal.size()), reading_, moves};
  }

  bool Newton(VectorXd& unknowns, double mu, int most_steps) {
    VectorXd residual = Residual(unknowns, mu);
    for (int step = 0; step < most_steps && residual.norm() > 1e-15 + 0.03 * mu;
         ++step) {
      const VectorXd direction = Jacobian(unknowns, mu).Solve(-residual);
      if (!direction.allFinite()) break;
      double length = 1;
      VectorXd next = Residual(unknowns + direction, mu);
      const double shortest = residual.norm() < 1e-12 ? 1
                              : mu == 0               ? 1e-2
                                                      : 1e-14;
      while (!(next.norm() < (1 - 1e-4 * length) * residual.norm()) &&
             length > shortest) {
        length /= 3;
        next = Residual(unknowns + length * direction, mu);
      }
      if (!(next.norm() < residual.norm())) break;
      unknowns += length * direction;
      residual = next;
    }
    return residual.norm() <=
           0.03 * mu + 1e-12 * (1 + unknowns.head(rank_).norm());
  }

  bool FollowPath(VectorXd& unknowns) {
    double mu = 1;
    for (unknowns = start_; !Newton(unknowns, mu, 60); unknowns = start_) {
      if ((mu *= 100) > 1e7) return false;
    }
    double factor = 0.1;
    for (int stage = 0; stage < 100 && factor < 0.9; ++stage) {
      VectorXd trial = unknowns;
      if (mu < 1e-3 && Newton(trial, 0, 4)) {
        unknowns = trial;
        return true;
      }
      trial = unknowns;
      if (Newton(trial, mu * factor, 40)) {
        unknowns = trial;
        mu *= factor;
        factor = std::max(0.1, factor * factor);
      } else {
        factor = std::sqrt(factor);
      }
      if (mu < 1e-14) return true;
    }
    return false;
  }

  const Game& game_;
  const Market& market_;
  const std::vector<int>& rows_;
  int size_, rank_, limits_;
  double weight_;
  // From unknowns to aims, and from moves to residuals.
  MatrixXd push_;
  Sparse reading_;
  VectorXd start_, slack_, price_unit_;
  Profile profile_;
  VectorXd slope_;
  std::vector<double> shifts_;
};

// Moves the rows that `profile` exceeds from `left_out` to `rows`, the farthest
// first, and returns whether there were any. A far-off profile exceeds many
// that will not bind, so `rows` at most doubles.
bool TakeInExceeded(const Game& game, const Market& market,
                    const Profile& profile, std::vector<int>& rows,
                    std::vector<int>& left_out) {
  std::vector<std::pair<double, int>> exceeded;
  for (const int row : left_out) {
    const Limit& limit = game.limits[row];
    if (limit.IsMet(profile, kRoundingOfRows)) continue;
    double squares = 0;
    for (const auto& [j, weight] : limit.terms)
      squares += weight * weight * market.offers[j].give;
    // No price would help a row in which nobody gives way.
    if (squares > 0)
      exceeded.emplace_back(limit.Slack(profile) / std::sqrt(squares), row);
  }
  std::ranges::sort(exceeded);
  exceeded.resize(std::min(exceeded.size(), std::max(rows.size(), kFirstRows)));
  for (const auto& [distance, row] : exceeded) rows.push_back(row);
  std::ranges::sort(rows);
  std::erase_if(left_out,
                [&](int row) { return std::ranges::binary_search(rows, row); });
  return !exceeded.empty();
}

}  // namespace

Market::Outcome Market::Clear(const Game& game, const Coupling& coupling,
                              double damping) const {
  std::vector<int> rows, left_out;
  for (int row = 0; row < std::ssize(prices); ++row) {
    const bool is_needed = prices.size() <= kMostRowsInOneSolve ||
                           prices[row] != 0 || game.limits[row].is_equality;
    (is_needed ? rows : left_out).push_back(row);
  }
  while (true) {
    Outcome outcome = Solver(game, *this, coupling, damping, rows).Solve();
    if (!TakeInExceeded(game, *this, outcome.profile, rows, left_out))
      return outcome;
  }
}

Market Market::MovedTo(const Game& game, const Coupling& coupling,
                       const Profile& profile) const {
  Market moved{profile, offers, prices};
  const int size = game.profile_size;
  for (int k = 0; k < coupling.rank; ++k) {
    double along = 0;
    for (int j = 0; j < size; ++j)
      along += coupling.basis[k * size + j] * (profile[j] - origin[j]) /
               offers[j].unit;
    for (int j = 0; j < size; ++j)
      moved.offers[j].aim +=
          offers[j].unit * coupling.response[k * size + j] * along;
  }
  return moved;
}

Profile NearestWithinLimits(const Game& game, const Profile& profile) {
  Market market{.origin = profile,
                .prices = std::vector<double>(game.limits.size(), 0)};
  // Later passes mend the rounding that a long way leaves behind.
  for (int pass = 0; pass < 3; ++pass) {
    if (std::ranges::all_of(game.limits, [&](auto& limit) {
          return limit.IsMet(market.origin, 1e-13);
        }))
      break;
    market.offers.clear();
    for (const Player& player : game.players) {
      for (int k = 0; k < player.set.size(); ++k) {
        const double range = player.set.range(k),
                     here = market.origin[player.offset + k];
        const double unit =
            pass == 0 ? range : std::min(range, std::abs(here) + 1e-6 * range);
        market.offers.push_back({.aim = here,
                                 .give = unit * unit,
                                 .unit = range > 0 ? unit : 1e-9});
      }
    }
    market.origin = market.Clear(game).profile;
  }
  return market.origin;
}

}  // namespace nashd
