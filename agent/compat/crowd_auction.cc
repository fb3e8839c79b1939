#include "agent/compat/crowd_auction.h"

#include <algorithm>

#include "agent/compat/newton_step.h"
#include "agent/seek/tally.h"
#include "agent/source/cuts/knowledge.h"

namespace nashd {
namespace {

// Solved stages lower the damping by the first factor, and failed ones raise it
// by the second, up to where the players hardly move.
constexpr double kStageEasing = 30, kStageRetreat = 30, kFirmestStage = 1e3;
constexpr int kMostStepsPerStage = 25, kMostQuoteRounds = 300, kMostLengths = 6;
// An error, in units, that is down to rounding; and one that may be, if a step
// does not halve it.
constexpr double kRoundingOnly = 1e-14, kPerhapsRounding = 1e-8;
// A damped stage is solved when its error is this part of the players' moves.
constexpr double kErrorPerMove = 0.3;
// Even the least damping holds back players whose costs hardly curve. The last
// stage is repeated, this often at most, while that could cost a sweep.
constexpr int kMostLastRepeats = 2;
constexpr double kTellingMove = 1e-8;
// A length will do if the slope along the step has fallen to this part.
constexpr double kFlatEnough = 0.3;
constexpr double kFirstCaution = 0.3, kLeastCaution = 1e-10, kCautionFactor = 4;

}  // namespace

struct CrowdAuction::Standing {
  // What the quotes add up to beyond the trial's total, followed by how far
  // they exceed each limit.
  Vector imbalance;
  // For the same: how far they would fall per unit of the trial if nothing held
  // the players.
  Vector free;
  // How far that puts a typical player off, in its units.
  double error = 0;
};

void CrowdAuction::Open(Vector readings, Vector prices, double damping,
                        Goal goal) {
  readings_ = std::move(readings);
  prices_ = std::move(prices);
  goal_ = goal;
  has_recentered_ = is_solved_ = false;
  rounds_ = last_stages_ = 0;
  last_move_ = 0;
  BeginStage(std::max(damping, kLeastDamping), readings_.head(crowd_.size));
}

void CrowdAuction::BeginStage(double damping, const Vector& total) {
  damping_ = damping;
  caution_ = kFirstCaution;
  steps_ = 0;
  trial_.resize(total.size() + prices_.size());
  trial_ << total, prices_;
}

v1::Crowd::Question CrowdAuction::Question() const {
  v1::Crowd::Question question;
  PutTame(Vector(trial_.head(crowd_.size)), *question.mutable_total());
  PutTame(Vector(trial_.tail(prices_.size())), *question.mutable_prices());
  question.set_damping(damping_);
  question.set_nearest(is_nearest());
  return question;
}

CrowdAuction::Standing CrowdAuction::Assess(const v1::Tally& tally) const {
  const v1::Tally::Quotes& quotes = tally.quotes();
  Standing standing{Vector(trial_.size()), Vector::Zero(trial_.size())};
  for (int j = 0; j < crowd_.size; ++j) {
    standing.imbalance[j] = tally.readings(j) - trial_[j];
    standing.free[j] = quotes.free_per_total(j);
    if (quotes.units(j) == 0) continue;
    standing.error = std::max(
        standing.error, standing.free[j] * std::abs(standing.imbalance[j]) /
                            quotes.units(j) /
                            std::max(1.0, standing.free[j] / game_.size()));
  }
  for (int k = crowd_.size; k < trial_.size(); ++k) {
    const Limit& limit = crowd_.limits[k - crowd_.size];
    double unit = 0;
    for (const auto& [j, weight] : limit.terms) {
      unit += std::abs(weight) * quotes.units(j);
      standing.free[k] += weight * weight * quotes.free_per_price(j);
    }
    const double excess = standing.imbalance[k] =
        -limit.Slack(tally.readings());
    // Nobody can do anything about this one.
    if (standing.free[k] == 0 || unit == 0) continue;
    const double amiss = limit.is_equality
                             ? excess
                             : std::max(excess, -trial_[k] * standing.free[k]);
    standing.error = std::max(standing.error, std::abs(amiss) / unit);
  }
  return standing;
}

CrowdAuction::Outcome CrowdAuction::Take(const v1::Tally& tally) {
  has_recentered_ = false;
  const Standing standing = Assess(tally);
  const double move = std::sqrt(tally.quotes().squared_moves() / game_.size());
  const bool is_damped = damping_ > kLeastDamping;
  // The total's rounding reaches every player.
  const double rounding = kRoundingOnly * (is_nearest() ? 1 : game_.size());
  if (standing.error <=
          std::max(rounding, is_damped ? kErrorPerMove * move : 0) ||
      (steps_ > 0 && standing.error > error_ / 2 &&
       standing.error <= kPerhapsRounding)) {
    return EndStage(tally);
  }
  if (++rounds_ > kMostQuoteRounds)
    return is_solved_ ? Outcome::kApproached : Outcome::kFailed;
  if (steps_ > 0 && ProbeAgain(standing)) return Outcome::kOpen;
  // Near the solution few players change pieces, and caution only slows it.
  caution_ = std::clamp(standing.error, kLeastCaution, caution_);
  const std::optional<Vector> way = NewtonStep(standing, tally.quotes());
  if (!way || ++steps_ > kMostStepsPerStage * (is_nearest() ? 2 : 1))
    return Retreat(tally);
  way_ = *way;
  error_ = standing.error;
  // With the total weighed as the price that it amounts to, the imbalance is
  // about the slope of a concave function.
  weights_ = Vector::Ones(trial_.size());
  const double per_price =
      ToVector(tally.quotes().free_per_price()).head(crowd_.size).sum();
  if (per_price > 0)
    weights_.head(crowd_.size) *=
        standing.free.head(crowd_.size).sum() / per_price;
  search_ = {};
  search_.first_slope = search_.low_slope =
      way_.cwiseProduct(weights_).dot(standing.imbalance);
  MoveTrial(1);
  return Outcome::kOpen;
}

void CrowdAuction::MoveTrial(double part) {
  trial_ += part * way_;
  trial_.tail(prices_.size()) = Admissible(game_, trial_.tail(prices_.size()));
}

bool CrowdAuction::ProbeAgain(const Standing& standing) {
  const double slope = way_.cwiseProduct(weights_).dot(standing.imbalance);
  const double flat = kFlatEnough * search_.first_slope;
  const bool is_first = search_.probes == 0;
  if (is_first && (slope >= 0 || standing.error < error_ / 2 || !(flat > 0))) {
    caution_ = std::max(caution_ / kCautionFactor, kLeastCaution);
    return false;
  }
  if (std::abs(slope) <= flat || ++search_.probes > kMostLengths) {
    if (search_.length < 0.5)
      caution_ = std::min(1.0, caution_ * kCautionFactor);
    return false;
  }
  (slope > 0 ? search_.low : search_.high) = search_.length;
  (slope > 0 ? search_.low_slope : search_.high_slope) = slope;
  const double part =
      search_.low_slope / (search_.low_slope - search_.high_slope);
  // Where all players soon reach their bounds, the slope falls at once.
  const double length =
      std::lerp(search_.low, search_.high,
                search_.low == 0 && !is_first ? std::min(part, 0.1)
                                              : std::clamp(part, 0.1, 0.9));
  MoveTrial(length - std::exchange(search_.length, length));
  return true;
}

std::optional<Vector> CrowdAuction::NewtonStep(
    const Standing& standing, const v1::Tally::Quotes& quotes) const {
  const int size = crowd_.size;
  const Eigen::Index rows = prices_.size();
  Matrix uses = Matrix::Zero(rows, crowd_.readings);
  std::vector<bool> is_priced;
  for (int row = 0; row < rows; ++row) {
    for (const auto& [j, weight] : crowd_.limits[row].terms)
      uses(row, j) = weight;
    is_priced.push_back(trial_[size + row] > 0 ||
                        crowd_.limits[row].is_equality);
  }
  Matrix per_total = ToMatrix(quotes.per_total(), crowd_.readings, size);
  Matrix per_reading =
      ToMatrix(quotes.per_price(), crowd_.readings, crowd_.readings);
  per_total.diagonal() += caution_ * standing.free.head(size);
  per_reading.diagonal() += caution_ * ToVector(quotes.free_per_price());
  const Matrix per_price = per_reading * uses.transpose();

  // The total moves by the first column, less the others times the prices'
  // moves.
  Matrix right(size, 1 + rows);
  right.col(0) = standing.imbalance.head(size);
  right.rightCols(rows) = per_price.topRows(size);
  const Matrix total = SolveLinear(
      Matrix::Identity(size, size) + per_total.topRows(size), right);
  const Matrix through_total = uses * per_total * total;
  Matrix rates = uses * per_price - through_total.rightCols(rows);
  Vector slack = through_total.col(0) - standing.imbalance.tail(rows);
  for (int row = 0; row < rows; ++row) {
    // Rows may depend on each other, or on nobody.
    rates(row, row) +=
        kLeastCaution * (rates(row, row) + 1e-3 * standing.free[size + row]);
    if (standing.free[size + row] > 0) continue;
    rates(row, row) = 1;
    slack[row] = 0;
  }
  const Vector prices = trial_.tail(rows);
  Vector way(size + rows);
  way.tail(rows) =
      SolveComplementarity(game_, rates, slack - rates * prices, is_priced) -
      prices;
  way.head(size) = total.col(0) - total.rightCols(rows) * way.tail(rows);
  return ((trial_ + way).array().abs() < kMaxMagnitude).all()
             ? std::optional(way)
             : std::nullopt;
}

CrowdAuction::Outcome CrowdAuction::EndStage(const v1::Tally& tally) {
  has_recentered_ = is_solved_ = true;
  readings_ = ToVector(tally.readings());
  prices_ = trial_.tail(prices_.size());
  step_ = tally.quotes().step();
  const double move = std::sqrt(tally.quotes().squared_moves() / game_.size());
  // The next stage's move would shrink as this one's has.
  const double next_move =
      move * std::min(1.0, move / std::exchange(last_move_, move));
  if (goal_ == Goal::kFirstStage && damping_ > kLeastDamping)
    return Outcome::kApproached;
  if (damping_ <= kLeastDamping &&
      (is_nearest() || !(next_move > kTellingMove) ||
       ++last_stages_ > kMostLastRepeats)) {
    return Outcome::kCleared;
  }
  BeginStage(std::max(damping_ / kStageEasing, kLeastDamping),
             trial_.head(crowd_.size));
  return Outcome::kOpen;
}

CrowdAuction::Outcome CrowdAuction::Retreat(const v1::Tally& tally) {
  if (is_nearest()) {
    // The prices have grown so large that these exceed the limits least.
    has_recentered_ = true;
    readings_ = ToVector(tally.readings());
    return Outcome::kFailed;
  }
  if (last_stages_ > 0) return Outcome::kCleared;
  if (damping_ >= kFirmestStage)
    return is_solved_ ? Outcome::kApproached : Outcome::kFailed;
  BeginStage(damping_ * kStageRetreat, readings_.head(crowd_.size));
  return Outcome::kOpen;
}

}  // namespace nashd
