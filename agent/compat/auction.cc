#include "agent/compat/auction.h"

#include <algorithm>
#include <numeric>

#include "agent/source/cuts/knowledge.h"

namespace nashd {
namespace {

// Beyond this the players hardly move, so a stage that fails is not monotone.
constexpr double kMostDamping = 1e3;
// A stage with no more than this goes most of the way to the equilibrium.
constexpr double kLittleDamping = 0.1;
// A stage that takes more is made easier instead.
constexpr int kMostNewtonSteps = 12;
// Most auctions take under 30 rounds. Beyond this, what has been found will do.
constexpr int kMostRounds = 300;
// If plain Newton steps fail, the damping jumps by the first factor, to where
// they seldom do. Later failures raise it by the second.
constexpr double kFirstRetreat = 1000, kRetreat = 10;
// Solved stages lower it by a factor that doubles from the first to the second.
constexpr double kLeastEasing = 3, kMostEasing = 100;
// A line search brackets the first change of pieces to a hundredth in this many
// probes, each this part of the last until one is too short.
constexpr int kMostProbes = 8;
constexpr double kBacktrack = 0.3;
// A full step must lower the residual. A shortened one may raise it by a tenth,
// for it is only beyond a change of pieces that the next step can be better.
constexpr double kFullStepGrowth = 0.999, kShortStepGrowth = 1.1;
// A residual that is off the Newton step's line by this part of what the step
// was to remove shows such a change.
constexpr double kOffTheLine = 1e-3;
// Each stage at the least damping cuts a limit's excess by about that damping,
// so one that outlasts these cannot be met.
constexpr int kMostLastStages = 8;
// A residual, in units, that is down to rounding; and one that may be, if no
// step lowers it.
constexpr double kExact = 1e-14, kNearlyExact = 1e-9;
// A stage is solved when its residual is this part of its damped move
// (Solodov and Svaiter, 1999).
constexpr double kRelativeError = 0.1;

absl::Span<const double> View(const Vector& values) {
  return {values.data(), static_cast<size_t>(values.size())};
}

}  // namespace

void Auction::Open(Trial start, Vector units, Interaction interaction,
                   bool is_nearest) {
  origin_ = start.profile;
  units_ = std::move(units);
  interaction_ = std::move(interaction);
  is_nearest_ = is_nearest;
  center_ = std::move(start);
  rounds_ = last_stages_ = 0;
  easing_ = kMostEasing;
  solved_damping_ = kMostDamping;
  BeginStage(kLeastDamping);
}

void Auction::BeginStage(double damping) {
  damping_ = price_damping_ = damping;
  trial_ = center_;
  newton_steps_ = 0;
}

v1::Auction Auction::Question() const {
  Vector slopes = interaction_.TiltsOf(game_, trial_.profile - origin_);
  for (int row = 0; row < trial_.prices.size(); ++row) {
    for (const auto& [j, weight] : game_.limits[row].terms)
      slopes[j] += weight * trial_.prices[row];
  }
  v1::Auction question;
  for (const double slope : slopes) {
    question.add_slopes(std::isnan(slope)
                            ? 0
                            : std::clamp(slope, -kMaxMagnitude, kMaxMagnitude));
  }
  question.mutable_center()->Add(center_.profile.begin(),
                                 center_.profile.end());
  question.set_damping(damping_);
  question.set_nearest(is_nearest_);
  return question;
}

Auction::RowScales Auction::ScaleRows(Reports quotes) const {
  std::vector<double> compliance;
  for (const v1::Report* report : quotes) {
    const auto& own = report->quote().compliance();
    compliance.insert(compliance.end(), own.begin(), own.end());
  }
  RowScales rows{Vector::Zero(trial_.prices.size()),
                 Vector::Zero(trial_.prices.size())};
  for (int row = 0; row < trial_.prices.size(); ++row) {
    for (const auto& [j, weight] : game_.limits[row].terms) {
      rows.compliance[row] += weight * weight * compliance[j];
      rows.units[row] = std::hypot(rows.units[row], weight * units_[j]);
    }
    // Nobody can do anything about this one.
    if (rows.compliance[row] == 0) rows.compliance[row] = rows.units[row] = 1;
  }
  return rows;
}

Vector Auction::Residual(const Vector& replies, const RowScales& rows) const {
  Vector residual(replies.size() + trial_.prices.size());
  residual.head(replies.size()) =
      (replies - trial_.profile).cwiseQuotient(units_);
  for (int row = 0; row < trial_.prices.size(); ++row) {
    const double price = trial_.prices[row], give = rows.compliance[row];
    const double slack = game_.limits[row].Slack(View(trial_.profile)) +
                         price_damping_ * give * (price - center_.prices[row]);
    residual[replies.size() + row] =
        (game_.limits[row].is_equality ? slack
                                       : std::min(give * price, slack)) /
        rows.units[row];
  }
  return residual;
}

Auction::Outcome Auction::Take(Reports quotes) {
  if (++rounds_ > kMostRounds) return GiveUp();
  const Vector replies = ToVector(ReportedActions(quotes));
  const RowScales rows = ScaleRows(quotes);
  const Vector residual = Residual(replies, rows);
  const double error = residual.norm(), before = residual_.norm();
  const double move = (replies - center_.profile).cwiseQuotient(units_).norm();
  if (error <=
          std::max(kExact, kRelativeError * std::min(damping_, 1.0) * move) ||
      (newton_steps_ > 0 && error > before / 2 && error <= kNearlyExact)) {
    return EndStage(replies, rows);
  }
  if (newton_steps_ > 0 && ProbeAgain(residual)) return Outcome::kOpen;
  if (++newton_steps_ > kMostNewtonSteps) return Retreat();
  const std::optional<Trial> step =
      NewtonStep(game_, interaction_, trial_,
                 {center_.prices, price_damping_ * rows.compliance}, quotes);
  if (!step) return Retreat();
  step_ = *step;
  search_ = {};
  residual_ = residual;
  trial_.profile += step_.profile;
  trial_.prices = Admissible(game_, trial_.prices + step_.prices);
  return Outcome::kOpen;
}

bool Auction::ProbeAgain(const Vector& residual) {
  if (search_.probes == kMostProbes) return false;
  const double length = search_.length, error = residual.norm(),
               before = residual_.norm();
  const bool is_on_new_piece =
      (residual - (1 - length) * residual_).head(units_.size()).norm() >
      kOffTheLine * length * before + kExact;
  const bool is_too_long =
      error > (length == 1 ? kFullStepGrowth : kShortStepGrowth) * before;
  const bool is_too_short =
      length < 1 && !is_on_new_piece && error > before / 2;
  if (!is_too_long && !is_too_short) return false;

  (is_too_long ? search_.too_long : search_.too_short) = length;
  if (++search_.probes == kMostProbes) {
    search_.length = search_.too_long;
  } else if (search_.too_short > 0) {
    search_.length = std::midpoint(search_.too_short, search_.too_long);
  } else {
    search_.length *= kBacktrack;
  }
  trial_.profile += (search_.length - length) * step_.profile;
  trial_.prices = Admissible(
      game_, trial_.prices + (search_.length - length) * step_.prices);
  return true;
}

Auction::Outcome Auction::EndStage(const Vector& replies,
                                   const RowScales& rows) {
  center_ = {replies, trial_.prices};
  solved_damping_ = damping_;
  if (damping_ > kLeastDamping) {
    BeginStage(std::max(damping_ / easing_, kLeastDamping));
    easing_ = std::min(2 * easing_, kMostEasing);
    return Outcome::kOpen;
  }
  double excess = 0;
  for (int row = 0; row < center_.prices.size(); ++row) {
    const double slack = game_.limits[row].Slack(View(replies));
    const bool is_binding =
        center_.prices[row] > 0 || game_.limits[row].is_equality;
    excess = std::max(
        excess, (is_binding ? std::abs(slack) : -slack) / rows.units[row]);
  }
  if (excess <= 10 * kExact) return Outcome::kCleared;
  ++last_stages_;
  if (excess <= kNearlyExact &&
      last_stages_ > (is_nearest_ ? kMostLastStages / 2 : 1))
    return Outcome::kNearlyCleared;
  if (last_stages_ == kMostLastStages) return GiveUp();
  BeginStage(kLeastDamping);
  // Where kinks and bounds hold everyone, a tiny excess takes a large price.
  price_damping_ = std::min(damping_, excess / std::pow(10, last_stages_ - 3));
  return Outcome::kOpen;
}

Auction::Outcome Auction::GiveUp() const {
  return solved_damping_ <= kLittleDamping ? Outcome::kApproached
                                           : Outcome::kFailed;
}

Auction::Outcome Auction::Retreat() {
  if (damping_ >= kMostDamping) return GiveUp();
  const bool is_first = easing_ == kMostEasing && damping_ == kLeastDamping;
  BeginStage(damping_ * (is_first ? kFirstRetreat : kRetreat));
  easing_ = kLeastEasing;
  return Outcome::kOpen;
}

}  // namespace nashd
