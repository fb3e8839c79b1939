#include "agent/clearing/chair_side.h"

#include <algorithm>
#include <array>

#include "absl/strings/str_format.h"
#include "agent/base/invariant.h"
#include "agent/seek/tally.h"

namespace nashd {
namespace {

// An interior point that stalls may have begun too near the boundary for how
// far it has to go, so it begins again with the next of these least slacks.
constexpr std::array kReaches = {1.0, 1e3, 1e6};
// Less has no effect beside the players' own proximal weights.
constexpr double kTellingDamping = 1e-5;

// It has stalled after this many iterations, or this many short steps in a row.
constexpr int kMostIterations = 100, kMostShortSteps = 8;
constexpr double kShortStep = 0.03;
// A step goes at least the first part of the way to the boundary, and up to the
// second if it then removes as much of the products.
constexpr double kLeastApproach = 0.98, kMostApproach = 0.9999;
// Beside Mehrotra's direction, two more wary ones aim at these parts of the
// mean product. They take over where his correction overshoots.
constexpr double kWaryCentering = 0.1, kFirmCentering = 0.5;

// The rows are pinned at this mean product. Ties, whose pull is slight, and
// each failure lower it by the factor. At the last, the interior point will do:
// it is off a kink that bears no force by the root of that.
constexpr double kFirstPin = 1e-9, kPinRetreat = 1e-3, kLastPin = 1e-26;
// Pinning has failed after this many steps, or this many that were no better
// than the one before.
constexpr int kMostPinnedSteps = 12, kMostSetbacks = 3;
// A residual that is down to rounding; and one that may be, if a step does not
// halve it.
constexpr double kExactResidual = 1e-13, kRoundedResidual = 1e-10;

// Where all programs are read. They are far larger, and take more iterations.
constexpr int kMostReadIterations = 200;
// The centers follow from the first mean product on, until that and the limits'
// imbalance are down to the other two.
constexpr double kFirstFollow = 1e-14, kFollowedProduct = 1e-17,
                 kFollowedLimits = 1e-13;
// What the limits give way by is hard to take back that deep, and among more
// players it mostly jams. So there the prices' center follows from this mean
// product on, although that does not pick the least of prices that tie.
constexpr int kMostPlayersForLeastPrices = 100;
constexpr double kFirstPriceFollow = 1e-6;
// With a shorter step or more of them, the centers wait, and the products are
// loosened to this part of the residual. Limits that stay further off will not
// be met.
constexpr double kJammedStep = 0.1, kLooseness = 0.01, kHopelessLimits = 1e-5;
constexpr int kMostFollowingSteps = 20, kMostLoosenings = 5;
// Residuals add up along a running total, so a few steps go into lowering them.
constexpr int kPatientSteps = 8;
constexpr double kFollowedResidual = 1e-13;
// Polishing pins the rows with less slack, and is dropped after so many steps.
constexpr double kPolishedSlack = 1e-6;
constexpr int kMostPolishingSteps = 4;

// From the second on, limits that come no nearer to being met never will be.
constexpr int kMostStages = 8, kStagesToHarden = 3;
// Stages end once the limits are met to the first, and the next would move less
// than the second, or no less than this part of the last.
constexpr double kExactLimits = 1e-14, kTellingDistance = 1e-11,
                 kSlowContraction = 0.5;
// An excess that will do if the next stage fails.
constexpr double kRoundedLimits = 1e-12;
// The slopes' errors move tied plans no farther in a stage. More is a real
// gain.
constexpr double kMostDrift = 1e-3;

}  // namespace

ChairSide::ChairSide(const Game& game, const Readings& readings,
                     const Vector& slacks, const Sums& scales, Goal goal)
    : shared_(game, readings, slacks, scales),
      goal_(goal),
      has_ties_(scales.has_ties()),
      is_read_(scales.is_read()),
      pull_(scales.pull()) {
  if (is_read_)
    stiffness_ = MaxNorm(ToVector(scales.stakes())) / scales.players();
  Start();
}

bool ChairSide::Fits(const Sums& sums) const {
  const int count = shared_.reading_count();
  switch (question_.step()) {
    case v1::Clearing::STEP_PREDICT:
      return sums.rays_size() == 1 && sums.centering_move_size() == count &&
             sums.correction_move_size() == count;
    case v1::Clearing::STEP_COMPARE:
      return sums.rays_size() == question_.directions_size();
    default:
      return sums.shifts_size() == count && sums.newton_move_size() == count &&
             IsWithin(sums.per_shift(), count, shared_.shift_count()) &&
             IsWithin(sums.per_charge(), count, count);
  }
}

std::string ChairSide::Take(const Sums& sums) {
  NASHD_INVARIANT(question_.step() != v1::Clearing::STEP_FINISH && Fits(sums));
  if (question_.step() == v1::Clearing::STEP_PREDICT) {
    Compare(sums);
    return "";
  }
  if (question_.step() == v1::Clearing::STEP_COMPARE) {
    Advance(sums);
    return "";
  }
  shared_.Linearize(sums);
  products_ = sums.products() + shared_.rows().Products();
  pairs_ = sums.pairs() + shared_.rows().pairs();
  residual_ = std::max(sums.residual(), shared_.Residual());
  const bool is_pinned = shared_.rows().is_pinned();
  std::string line = absl::StrFormat(
      "iteration %d, stage %d, %s: residual %.1e, complementarity %.1e, limits "
      "%.1e, step %.3f",
      iterations_++, stages_, is_pinned ? "pinned" : "interior", residual_,
      MeanProduct(), shared_.Imbalance(), length_);
  is_pinned ? StepPinned(sums) : Predict(sums.distance());
  return line;
}

double ChairSide::Damping() const {
  return goal_.damping > kTellingDamping ? goal_.damping : 0;
}

void ChairSide::Ask(v1::Clearing::Step step) {
  question_.Clear();
  question_.set_step(step);
  if (step <= v1::Clearing::STEP_STAY)
    *question_.mutable_point() = shared_.Point();
}

void ChairSide::Start() {
  shared_.Start(kReaches[attempt_]);
  path_ = {.pin_at = has_ties_ ? kFirstPin * kPinRetreat : kFirstPin};
  length_ = 0;
  Ask(v1::Clearing::STEP_START);
  question_.set_reach(kReaches[attempt_]);
  question_.set_damping(Damping());
  question_.set_pull(pull_);
  question_.set_stiffness(Tame(stiffness_));
  PutTame(shared_.ChargeScales(), *question_.mutable_charge_scales());
}

void ChairSide::Predict(double distance) {
  const bool has_stalled =
      ++path_.iterations > (is_read_ ? kMostReadIterations : kMostIterations) ||
      path_.short_steps >= kMostShortSteps || residual_ >= kMaxMagnitude;
  if (ending_ == Ending::kFollowing) {
    if (EndFollowing()) return;
  } else if (has_stalled && loosenings_ > 0) {
    return GiveUpAttempt();
  } else if (has_stalled || path_.pin_at < kLastPin)
    return MeanProduct() <= kFirstPin && residual_ <= kFirstPin
               ? EndStage(distance)
               : GiveUpAttempt();
  Ask(v1::Clearing::STEP_PREDICT);
  *question_.add_directions() = shared_.ToWire(shared_.Solve({}));
}

Ray ChairSide::RayOf(const SharedIterate::Direction& direction,
                     const Sums::Ray& of_players) const {
  Ray ray = shared_.rows().RayAlong(direction.change);
  ray.Add({of_players.length(), of_players.linear(), of_players.quadratic()});
  return ray;
}

void ChairSide::Compare(const Sums& sums) {
  const SharedIterate::Direction predictor = shared_.Solve({});
  const Ray ray = RayOf(predictor, sums.rays(0));
  shared_.Predict(predictor, sums);
  const double length = std::min(ray.length, 1.0), mean = MeanProduct();
  const double centering =
      pairs_ > 0
          ? std::pow(std::clamp(1 + ray.ChangeAt(length) / products_, 0.0, 1.0),
                     3)
          : 0;
  Ask(v1::Clearing::STEP_COMPARE);
  for (const Aim& aim :
       {Aim{.target = centering * mean, .correction = 1},
        Aim{.target = std::max(centering, kWaryCentering) * mean,
        .correction = length},
        Aim{.target = kFirmCentering * mean}}) {
    *question_.add_directions() = shared_.ToWire(shared_.Solve(aim));
  }
}

// Takes the direction that removes most of both the products and the residuals.
void ChairSide::Advance(const Sums& sums) {
  SharedIterate::Direction best;
  double least_left = HUGE_VAL, products = 0;
  for (int k = 0; k < sums.rays_size(); ++k) {
    const v1::Clearing::Direction& asked = question_.directions(k);
    SharedIterate::Direction direction = shared_.Solve(
        {.target = asked.target(), .correction = asked.correction()});
    const Ray ray = RayOf(direction, sums.rays(k));
    const auto left_at = [&](double length) {
      return std::max(pairs_ > 0 ? 1 + ray.ChangeAt(length) / products_ : 0,
                      1 - length);
    };
    const double approach = std::clamp(1 - left_at(std::min(ray.length, 1.0)),
                                       kLeastApproach, kMostApproach);
    const double length = std::min(approach * ray.length, 1.0);
    if (!(left_at(length) < least_left)) continue;
    best = std::move(direction);
    least_left = left_at(length);
    length_ = length;
    products = products_ + ray.ChangeAt(length);
  }
  if (least_left == HUGE_VAL) return GiveUpAttempt();
  path_.short_steps = length_ < kShortStep ? path_.short_steps + 1 : 0;
  products_ = products;
  const bool is_deep =
                 MeanProduct() <= (is_read_ ? kFirstFollow : path_.pin_at) &&
                 (1 - length_) * residual_ <= kFirstPin,
             pins = is_deep && !is_read_;
  shared_.Advance(best, length_);
  if (pins) shared_.Pin();
  pinned_ = {.has_interior = true};
  Ask(v1::Clearing::STEP_ADVANCE);
  *question_.add_directions() = shared_.ToWire(best);
  question_.set_length(length_);
  question_.set_pin(pins);
  if (is_read_ && sums.players() > kMostPlayersForLeastPrices &&
      MeanProduct() <= kFirstPriceFollow &&
      shared_.Imbalance() <= kHopelessLimits)
    shared_.RecenterPrices();
  if (is_read_ && is_deep && ending_ == Ending::kNotYet) {
    ending_ = Ending::kFollowing;
    path_ = {.pin_at = path_.pin_at};
    ++stages_;
  }
  if (ending_ != Ending::kFollowing) return;
  shared_.Recenter();
  question_.set_follow(true);
}

bool ChairSide::EndFollowing() {
  prices_ = shared_.Prices();
  if (MeanProduct() <= kFollowedProduct &&
      residual_ <= (path_.iterations < kPatientSteps ? kFollowedResidual
                                                     : kRoundedResidual) &&
      shared_.Imbalance() <= kFollowedLimits) {
    ending_ = Ending::kPolishing;
    pinned_ = {};
    shared_.PinWithin(kPolishedSlack);
    Ask(v1::Clearing::STEP_STAY);
    question_.set_pinned_slack(kPolishedSlack);
    return true;
  }
  if (length_ >= kJammedStep && path_.iterations < kMostFollowingSteps)
    return false;
  // Limits that nothing meets stay as far off as they are.
  const double earlier = std::exchange(last_imbalance_, shared_.Imbalance());
  if (++loosenings_ > kMostLoosenings || residual_ >= kMaxMagnitude ||
      (loosenings_ > 1 &&
       last_imbalance_ >
           std::max(kHopelessLimits, kSlowContraction * earlier))) {
    Finish(Outcome::kApproached);
    return true;
  }
  ending_ = Ending::kNotYet;
  const double product = std::max(kLooseness * residual_, kFirstFollow);
  shared_.Loosen(product);
  Ask(v1::Clearing::STEP_STAY);
  question_.set_least_product(product);
  return true;
}

void ChairSide::StepPinned(const Sums& sums) {
  const int64_t flips = sums.flips() + pinned_.own_flips;
  if (pinned_.steps > 0) {
    const bool has_halved =
        pinned_.steps == 1 || residual_ < pinned_.residual / 2;
    if (flips == 0 &&
        residual_ <= (has_halved ? kExactResidual : kRoundedResidual))
      return EndStage(sums.distance());
    if (pinned_.steps > 1 && (flips > 0 ? flips >= pinned_.flips
                                        : !has_halved && pinned_.flips == 0))
      ++pinned_.setbacks;
  }
  if (++pinned_.steps > (ending_ == Ending::kPolishing ? kMostPolishingSteps
                                                       : kMostPinnedSteps) ||
      pinned_.setbacks >= kMostSetbacks || residual_ >= kMaxMagnitude) {
    // Where rows depend on each other, a stage that only chases rounding can
    // lose its way.
    if (ending_ == Ending::kPolishing ||
        (!pinned_.has_interior && IsPullUndone() &&
         last_imbalance_ <= kRoundedLimits && last_distance_ <= kMostDrift))
      return Finish(Damping() > 0 ? Outcome::kApproached : Outcome::kCleared);
    if (!pinned_.has_interior) return Start();
    shared_.Unpin();
    path_.pin_at *= kPinRetreat;
    return Ask(v1::Clearing::STEP_UNPIN);
  }
  pinned_.flips = flips;
  pinned_.residual = residual_;
  const SharedIterate::Direction direction = shared_.Solve({});
  shared_.Advance(direction, length_ = 1);
  pinned_.own_flips = shared_.Flip();
  Ask(v1::Clearing::STEP_ADVANCE);
  *question_.add_directions() = shared_.ToWire(direction);
  question_.set_length(1);
}

void ChairSide::EndStage(double distance) {
  if (ending_ == Ending::kPolishing) {
    Finish(Damping() > 0 ? Outcome::kApproached : Outcome::kCleared);
    if (shared_.Imbalance() > kFollowedLimits) return;
    prices_ = shared_.Prices();
    return question_.set_recenter(true);
  }
  prices_ = shared_.Prices();
  const bool is_damped = Damping() > 0;
  const double contraction = IsPullUndone() ? distance / last_distance_ : 0;
  const bool is_still =
      distance <= kTellingDistance ||
      (contraction > 0 &&
       (distance * contraction <= kTellingDistance ||
        (contraction > kSlowContraction && distance <= kMostDrift)));
  const bool is_met = shared_.Imbalance() <= kExactLimits;
  const bool is_beyond_reach =
      stages_ >= kStagesToHarden &&
      shared_.Imbalance() > kSlowContraction * last_imbalance_;
  last_distance_ = distance;
  last_imbalance_ = shared_.Imbalance();
  if (++stages_ == kMostStages || (is_beyond_reach && !is_met) ||
      (is_met &&
       (goal_.is_nearest || is_damped || (is_still && IsPullUndone())))) {
    Finish(is_damped ? Outcome::kApproached : Outcome::kCleared);
  } else {
    shared_.Recenter();
    pinned_ = {};
    shared_.rows().is_pinned() ? Ask(v1::Clearing::STEP_STAY) : Start();
  }
  question_.set_recenter(true);
}

void ChairSide::GiveUpAttempt() {
  if (stages_ == 0 && attempt_ + 1 < std::ssize(kReaches)) {
    ++attempt_;
    return Start();
  }
  Finish(stages_ > 0 ? Outcome::kApproached : Outcome::kFailed);
}

void ChairSide::Finish(Outcome outcome) {
  outcome_ = outcome;
  Ask(v1::Clearing::STEP_FINISH);
}

}  // namespace nashd
