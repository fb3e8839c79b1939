#include "agent/clearing/player_side.h"

#include <algorithm>

#include "agent/base/invariant.h"
#include "agent/seek/tally.h"

namespace nashd {
namespace {

// The proximal weight, relative to the stiffness. It makes every solution
// unique, and repeated solving removes its effect.
constexpr double kLeastWeight = 1e-6;
// Between tied plans only that weight resists the errors of the slopes. So it
// is this many times as large, unless that is more than this part of the
// stiffness, and would hold back real gains.
constexpr double kWeightPerError = 1e4, kMostWeight = 1e-4;
// All pull towards flat plans as hard as any needs to, up to this part of their
// own stiffness. Like players must not reach that at different pulls.
constexpr double kMostPull = 10 * kMostWeight;

// Beside that on the action. It keeps devices from working against each other
// for nothing, and must be slight if the action is to be the flattest.
constexpr double kPullOnParts = 1e-2;

// A player whose costs are of quite another size than the rest's keeps its own.
constexpr double kMostRescaling = 100;

// A later stage that moves this far has been held back from a real gain, as
// where one price is far above the rest. The weight then falls, to this part at
// most.
constexpr double kHeldBackMove = 0.01, kLeastEasing = 1e-3;

Aim AimOf(const v1::Clearing::Direction& direction) {
  return {.target = direction.target(), .correction = direction.correction()};
}

}  // namespace

PlayerSide::PlayerSide(ActionProgram own, const Ties& ties, bool is_priced)
    : own_(std::move(own)),
      reading_count_(static_cast<int>(ties.readings.rows())),
      shift_count_(static_cast<int>(ties.per_shift.cols())),
      is_priced_(is_priced),
      solution_(Vector::Zero(own_.program.size())) {
  NASHD_INVARIANT(ties.readings.cols() == std::ssize(own_.origin) &&
                  shift_count_ <= reading_count_);
  const Sparse moves = own_.Moves(), slopes = moves.transpose();
  reads_ = Product(ties.readings, moves);
  tilts_ = Product(slopes, ties.per_shift).transpose();
  own_readings_ = DropEmptyRows(reads_);
  own_shifts_ = DropEmptyRows(tilts_);
  own_.program.hessian -= Product(slopes, Product(ties.per_own_move, moves));
}

double PlayerSide::ProximalWeight() const {
  const double against_errors =
      own_.flattest ? kWeightPerError * own_.slope_error : 0;
  return easing_ * std::clamp(against_errors, kLeastWeight * own_.stiffness,
                              kMostWeight * own_.stiffness);
}

// Polishing moves too little to cost anything, whichever way a row pulls.
double PlayerSide::SlopeError() const {
  if (is_polishing_) return HUGE_VAL;
  return std::min(own_.slope_error, ProximalWeight() / kWeightPerError) /
         scale_;
}

double PlayerSide::LeastPull() const {
  return ProximalWeight() / std::pow(MaxNorm(own_.units), 2);
}

void PlayerSide::PutPerReading(
    const Vector& values,
    google::protobuf::RepeatedField<double>& field) const {
  Vector all = Vector::Zero(reading_count_);
  all(own_readings_) = values;
  PutTame(all, field);
}

PlayerSide::Answer PlayerSide::Scales() const {
  Answer answer;
  answer.set_players(1);
  answer.set_is_read(own_.program.is_sparse);
  answer.set_is_exact(own_.is_exact);
  answer.set_has_ties(own_.flattest.has_value());
  Vector units(reads_.rows()), counts(reads_.rows());
  for (int k = 0; k < reads_.rows(); ++k) {
    units[k] = reads_.row(k).cwiseAbs().sum();
    counts[k] = static_cast<double>(reads_.row(k).nonZeros());
  }
  PutPerReading(units, *answer.mutable_units());
  PutPerReading(counts * (is_priced_ ? own_.stiffness : 0),
                *answer.mutable_stakes());
  if (is_priced_ && own_.flattest) answer.set_pull(Tame(LeastPull()));
  return answer;
}

bool PlayerSide::Fits(const v1::Clearing& question) const {
  const auto fits = [&](const v1::Clearing::Shared& shared) {
    return shared.shifts_size() == shift_count_ &&
           shared.charges_size() == reading_count_;
  };
  if (question.recenter() && !(iterate_ && iterate_->point().allFinite()))
    return false;
  if (!std::ranges::all_of(question.directions(), fits,
                           &v1::Clearing::Direction::change))
    return false;
  const bool is_pinned = iterate_ && iterate_->rows().is_pinned(),
             is_interior = iterate_ && !is_pinned;
  switch (question.step()) {
    case v1::Clearing::STEP_START:
      return fits(question.point()) &&
             question.charge_scales_size() == reading_count_;
    case v1::Clearing::STEP_ADVANCE:
      return fits(question.point()) && question.directions_size() == 1 &&
             (is_interior || (is_pinned && !question.pin()));
    case v1::Clearing::STEP_UNPIN:
      return fits(question.point()) && is_pinned;
    case v1::Clearing::STEP_STAY:
      return fits(question.point()) &&
             (question.least_product() > 0 || question.pinned_slack() > 0
                  ? is_interior
                  : is_pinned);
    case v1::Clearing::STEP_PREDICT:
      return is_interior && question.directions_size() == 1;
    case v1::Clearing::STEP_COMPARE:
      return is_interior;
    default:
      return question.step() == v1::Clearing::STEP_FINISH;
  }
}

std::optional<PlayerSide::Answer> PlayerSide::Take(
    const v1::Clearing& question) {
  if (!Fits(question)) return std::nullopt;
  if (question.recenter()) Recenter();
  Answer answer;
  answer.set_players(1);
  switch (question.step()) {
    case v1::Clearing::STEP_START:
      Start(question);
      break;
    case v1::Clearing::STEP_ADVANCE:
      iterate_->Advance(Along(question.directions(0)), question.length());
      if (iterate_->rows().is_pinned())
        answer.set_flips(iterate_->Flip(SlopeError()));
      if (question.pin()) iterate_->Pin();
      break;
    case v1::Clearing::STEP_UNPIN:
      iterate_->Unpin();
      break;
    case v1::Clearing::STEP_STAY:
      if (question.least_product() > 0) {
        iterate_->Loosen(question.least_product());
      } else if (question.pinned_slack() > 0) {
        is_polishing_ = true;
        iterate_->PinWithin(question.pinned_slack());
      }
      break;
    default:
      AddRays(question, answer);
      return answer;
  }
  if (question.follow() && iterate_->point().allFinite()) Recenter();
  Linearize(question.point(), answer);
  return answer;
}

void PlayerSide::Recenter() {
  if (is_solved_ &&
      MaxNorm((iterate_->point() - solution_).head(own_.units.size())) >
          kHeldBackMove)
    easing_ = std::max(easing_ / 10, kLeastEasing);
  solution_ = iterate_->point();
  is_solved_ = true;
  // A damped step is taken once. Its further stages only harden the limits.
  if (damping_ == 0) HoldNearSolution();
}

void PlayerSide::Start(const v1::Clearing& question) {
  const Vector charges = ToVector(question.charge_scales())(own_readings_);
  scale_ = std::max(
      own_.stiffness,
      is_priced_ ? MaxNorm(reads_.cwiseAbs().transpose() * charges) : 0);
  if (is_priced_ && question.stiffness() > scale_ / kMostRescaling &&
      question.stiffness() < scale_ * kMostRescaling)
    scale_ = question.stiffness();
  damping_ = question.damping();
  ConvexProgram program = own_.program;
  program.hessian /= scale_;
  program.gradient /= scale_;
  iterate_ = std::make_unique<Iterate>(std::move(program));
  HoldNearSolution();
  if (own_.flattest && !is_solved_ && damping_ == 0) {
    // All pull alike, unless that would outweigh this player's real gains.
    const double pull =
        std::clamp(is_priced_ ? question.pull() : 0, LeastPull(),
                   std::max(LeastPull(), kMostPull * scale_ /
                                             std::pow(MaxNorm(own_.units), 2)));
    Vector weights = Vector::Zero(solution_.size());
    weights.head(own_.units.size()) = pull / scale_ * own_.units.cwiseAbs2();
    weights.segment(own_.units.size(), own_.parts.units.size()) =
        kPullOnParts * pull / scale_ * own_.parts.units.cwiseAbs2();
    iterate_->HoldNear(*own_.flattest, weights);
  }
  iterate_->Start(solution_, question.reach());
}

void PlayerSide::HoldNearSolution() {
  Vector weights = Vector::Zero(solution_.size());
  weights.head(own_.decisions())
      .setConstant((ProximalWeight() + damping_ * own_.stiffness) / scale_);
  iterate_->HoldNear(solution_, weights);
}

Vector PlayerSide::SlopeOf(const v1::Clearing::Shared& shared) const {
  const Vector shifts = ToVector(shared.shifts())(own_shifts_),
               charges = ToVector(shared.charges())(own_readings_);
  return (tilts_.transpose() * shifts + reads_.transpose() * charges) / scale_;
}

Iterate::Direction PlayerSide::Along(const v1::Clearing::Direction& direction) {
  return iterate_->Solve(AimOf(direction), SlopeOf(direction.change()));
}

void PlayerSide::Linearize(const v1::Clearing::Shared& point, Answer& answer) {
  iterate_->Linearize(SlopeOf(point));
  const Eigen::Index moving = own_.units.size();
  answer.set_products(Tame(iterate_->rows().Products()));
  answer.set_pairs(iterate_->rows().pairs());
  answer.set_residual(Tame(iterate_->Residual()));
  answer.set_distance(
      Tame(MaxNorm((iterate_->point() - solution_).head(moving))));
  PutPerReading(reads_ * iterate_->point(), *answer.mutable_shifts());
  PutPerReading(
      reads_ * iterate_->Solve({}, Vector::Zero(solution_.size())).moves,
      *answer.mutable_newton_move());
  if (own_readings_.empty() || (own_shifts_.empty() && !is_priced_)) return;
  // By column: how the variables fall per unit of force on what a reading
  // counts.
  const Matrix falls =
      Sparse(reads_.leftCols(moving)) * iterate_->Sensitivity(moving) / scale_;
  if (!own_shifts_.empty()) {
    *answer.mutable_per_shift() =
        ToBlock(own_readings_, own_shifts_,
                falls * Sparse(tilts_.leftCols(moving)).transpose());
  }
  if (is_priced_) {
    *answer.mutable_per_charge() =
        ToBlock(own_readings_, own_readings_,
                falls * Sparse(reads_.leftCols(moving)).transpose());
  }
}

void PlayerSide::AddRays(const v1::Clearing& question, Answer& answer) {
  const bool predicts = question.step() == v1::Clearing::STEP_PREDICT;
  if (!predicts && question.step() != v1::Clearing::STEP_COMPARE) return;
  for (const v1::Clearing::Direction& asked : question.directions()) {
    const Iterate::Direction direction = Along(asked);
    const Ray ray = iterate_->rows().RayAlong(direction.change);
    Answer::Ray& wire = *answer.add_rays();
    wire.set_length(
        direction.moves.allFinite() ? Tame(std::max(ray.length, 0.0)) : 0);
    wire.set_linear(Tame(ray.linear));
    wire.set_quadratic(Tame(ray.quadratic));
    if (predicts) iterate_->Predict(direction);
  }
  if (!predicts) return;
  const Vector none = Vector::Zero(solution_.size());
  PutPerReading(
      reads_ * iterate_->Solve({.removal = 0, .target = 1}, none).moves,
      *answer.mutable_centering_move());
  PutPerReading(
      reads_ * iterate_->Solve({.removal = 0, .correction = 1}, none).moves,
      *answer.mutable_correction_move());
}

}  // namespace nashd
