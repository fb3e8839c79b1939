#include "agent/source/cuts/bundle.h"

#include <algorithm>

namespace nashd {
namespace {

// A first cut is placed as if after a step of the first length. Where the
// curvature is below this part of the stiffness, that grows up to the last.
constexpr double kFirstStep = 0.1, kSlightCurvature = 0.1,
                 kLongestFirstStep = 3;
// The last incumbent is not worth a measurement when it is this near.
constexpr double kSamePlace = 1e-4;
// Actions are about a tenth of a unit, and should be ten times better than the
// tolerance. Costs then vary by about this part of the stiffness.
constexpr double kResolutionPerTolerance = 0.01, kVariationPerStiffness = 0.03;
// Slopes should place the minimum to this part of its distance from the center.
constexpr double kSlopeAccuracy = 0.02;
// The focus may lag behind the incumbent by this part of the last step.
constexpr double kFocusLag = 0.05;
// An error that this many further cuts in one place leave is there to stay. It
// is put up with even if it is this many times what is negligible.
constexpr int kMostCutsInPlace = 2;
constexpr double kMostTolerated = 30;
// A proof tries this many before it takes such an error into its bound.
constexpr int kMostCutsForBound = 8;
// The cuts' errors are bounds that are rarely reached. To put up with all of
// them would hide slight kinks.
constexpr double kLikelyPartOfError = 0.5;
// Solves that add no cut only lower the damping or check cuts, so are few.
constexpr int kMostSolvesPerCut = 8;
// Until the game moves less than this in a sweep, a Hessian that varies would
// be outdated as soon as it was measured.
constexpr double kNearlySettled = 3e-3;
// A step that loses is worth mending from this part of the tolerance on.
constexpr double kTellingStep = 0.1;
// A Hessian that varies may carry this part of a negligible error into a proof.
constexpr double kLeaningPart = 1e-3;

// The slighter the curvature, the farther a slope's error moves the minimum. A
// longer step makes the stencil wider in proportion.
double FirstStep(const Learning& learning) {
  const double curvature = learning.model.curvature.hessian.diagonal().mean();
  if (curvature <= 0) return kFirstStep;
  return std::clamp(
      kFirstStep * kSlightCurvature * learning.stiffness / curvature,
      kFirstStep, kLongestFirstStep);
}

}  // namespace

Bundle::Bundle(Study& study, Knowledge& knowledge, Options options,
               Random random)
    : keeper_(study, knowledge, options.repeats,
              kResolutionPerTolerance * options.tolerance, random),
      options_(std::move(options)) {}

Task<bool> Bundle::Prepare() {
  const bool can_move = co_await keeper_.Prepare();
  reply_.best = keeper_.center();
  price_ = model().frame().SlopeOf(options_.prices);
  if (can_move)
    learning().stiffness = std::max(learning().stiffness, MaxNorm(price_));
  co_return can_move;
}

double Bundle::Priced(const Vector& point, double value) const {
  return value - keeper_.center_value() + price_.dot(point - keeper_.center());
}

void Bundle::NoteValue(const Vector& point, double value) {
  if (const double gain = -Priced(point, value); gain > reply_.gain)
    std::tie(reply_.best, reply_.gain) = std::pair(point, gain);
}

double Bundle::Negligible() const {
  return std::min(
      goal_.largest_error,
      options_.tolerance * kVariationPerStiffness * learning().stiffness);
}

ModelKeeper::Allowance Bundle::AllowanceAt(const Vector& point) const {
  const double distance = std::max(MaxNorm(point - keeper_.center()),
                                   goal_.is_for_proof ? 0 : outer_move_);
  const double of_slope = kSlopeAccuracy * distance * learning().stiffness;
  return {
      std::max(Negligible(),
               goal_.part_of_gain * std::max(reply_.gain, of_slope * distance)),
      of_slope};
}

Task<Bundle::Reply> Bundle::Refine(Goal goal) {
  goal_ = goal;
  reply_.is_right = false;
  cuts_left_ = goal.most_cuts;
  co_await ChooseIncumbent();
  const double start = Priced(learning().incumbent, incumbent_value_);
  for (int solves = kMostSolvesPerCut * (cuts_left_ + 1);; --solves) {
    co_await Ground();
    // Of equally dear replies, the one to get right is that nearest to the
    // plan.
    const Vector& held_near =
        learning().damping <= kLeastDamping && learning().HasTies()
            ? keeper_.center()
            : learning().incumbent;
    reply_.minimum = model().Minimize(
        price_, {held_near, learning().damping * learning().stiffness});
    model().NoteUse(reply_.minimum.weights);
    if (solves > 0 && (keeper_.is_reshaped() || goal.is_for_proof)) {
      const bool has_changed = co_await keeper_.Renew(
          goal.is_for_proof ? 0 : AllowanceAt(reply_.minimum.point).of_slope,
          cuts_left_);
      if (has_changed) continue;
    }
    if (solves > 0 && cuts_left_ > 0) {
      const bool has_changed = co_await MendTiedCenter();
      if (has_changed) continue;
    }
    const Trial trial = co_await Try();
    const bool is_final = trial.is_right && learning().damping <= kLeastDamping;
    if (is_final && solves > 0) {
      reply_.is_right = co_await Confirm(trial);
      if (!reply_.is_right) continue;
    }
    // What is left to gain hardly counts beside what has been gained.
    const bool is_enough =
        std::max(std::abs(trial.error), trial.predicted) <=
        goal.part_of_gain *
            (start - Priced(trial.point, trial.value - trial.error));
    const bool ends = is_final || solves <= 0 ||
                      (!trial.is_right && (is_enough || cuts_left_ <= 0));
    const bool is_cut_due = !ends && !trial.is_right;
    // A model with a focus knows the slope only where it has a cut.
    if (trial.is_best && (is_cut_due || !model().focus)) {
      learning().incumbent = trial.point;
      incumbent_value_ = trial.value;
    }
    if (!HasGrazedKink(trial)) ends ? HoldBack(trial) : AdjustDamping(trial);
    if (ends) break;
    if (is_cut_due) co_await Mend(trial);
  }
  if (!goal.is_for_proof) co_await FitToPlan();
  AdjustStiffness();
  reply_.tolerated_error = std::min(learning().tolerated_error, Negligible());
  co_return reply_;
}

Task<> Bundle::FitToPlan() {
  // Under prices, a plan can be final however much its reply gains.
  const bool is_priced = !price_.isZero(0);
  if (reply_.is_right && (is_priced || reply_.gain <= Negligible()))
    co_await keeper_.FindTies(Negligible());
  if (!is_priced) co_return;
  if (reply_.is_right) keeper_.FlattenTowardsPlanes(Negligible());
  keeper_.FitToCenter(Negligible());
}

Task<> Bundle::ChooseIncumbent() {
  Vector& incumbent = learning().incumbent;
  const Vector& center = keeper_.center();
  last_mended_ = center;
  arrival_ = center - incumbent;
  outer_move_ = MaxNorm(center - std::exchange(learning().last_center, center));
  incumbent_value_ = HUGE_VAL;
  if (model().cuts.empty()) {
    arrival_ = FirstStep(learning()) * keeper_.surveyor().RandomDirection();
  } else if (MaxNorm(arrival_) > kSamePlace) {
    incumbent_value_ = co_await keeper_.surveyor().Value(incumbent);
  }
  if (Priced(incumbent, incumbent_value_) <
      -keeper_.surveyor().Error(keeper_.center_value())) {
    NoteValue(incumbent, incumbent_value_);
  } else {
    incumbent = center;
    incumbent_value_ = keeper_.center_value();
  }
  keeper_.Confront(center, keeper_.center_value());
  needs_grounding_ =
      model().focus &&
      MaxNorm(model().focus->point - incumbent) >
          std::max(keeper_.Neighbourhood(), kFocusLag * MaxNorm(arrival_));
}

Task<> Bundle::Ground() {
  if (goal_.is_for_proof || outer_move_ < kNearlySettled)
    co_await keeper_.SurveyIfFar();
  const bool had_focus = model().focus.has_value();
  if (!needs_grounding_)
    keeper_.Confront(learning().incumbent, incumbent_value_);
  if (!std::exchange(needs_grounding_, false) && !model().cuts.empty() &&
      had_focus == model().focus.has_value()) {
    co_return;
  }
  --cuts_left_;
  co_await keeper_.AddCut(learning().incumbent, incumbent_value_, arrival_, 0,
                          true);
}

Task<bool> Bundle::MendTiedCenter() {
  const bool has_curved_ties = model().focus && !goal_.is_for_proof &&
                               !surveyor().is_noisy() && learning().HasTies();
  if (!(keeper_.IsAmongPlanes() || has_curved_ties) ||
      learning().damping > kLeastDamping)
    co_return false;
  const Vector &center = keeper_.center(), &minimum = reply_.minimum.point;
  const double modelled = model().ValueAt(center),
               shortfall = keeper_.center_value() - modelled;
  double allowed = std::max(
      {learning().tolerated_error, has_curved_ties ? Negligible() : 0,
       Priced(center, modelled) - Priced(minimum, model().ValueAt(minimum))});
  for (const Cut& cut : model().cuts) {
    if (cut.idle_solves == 0)
      allowed = std::max(allowed, 2 * model().ErrorAt(cut, center));
  }
  if (shortfall <= allowed) co_return false;
  --cuts_left_;
  const Vector no_step = Vector::Zero(center.size());
  const bool is_cut = co_await keeper_.AddCut(center, keeper_.center_value(),
                                              no_step, shortfall, false);
  if (!is_cut) learning().tolerated_error = 2 * shortfall;
  co_return true;
}

Task<Bundle::Trial> Bundle::Try() {
  const Vector& incumbent = learning().incumbent;
  Trial trial{.point = reply_.minimum.point,
              .step = reply_.minimum.point - incumbent,
              .value = incumbent_value_};
  const bool moves = MaxNorm(trial.step) > 0;
  if (moves) trial.value = co_await keeper_.surveyor().Value(trial.point);
  NoteValue(trial.point, trial.value);
  if (moves && model().IsPolyhedral()) {
    // In a corner of the set, the action measured is a little inside the point,
    // which planes are exact enough to notice.
    const Frame& frame = model().frame();
    trial.value += model().ValueAt(trial.point) -
                   model().ValueAt(frame.PointOf(frame.ActionAt(trial.point)));
  }
  reply_.value = trial.value;
  reply_.error = keeper_.surveyor().Error(trial.value);

  // The cuts' errors move the model, and also its kinks off the cost's.
  double explained = reply_.error;
  for (int k = 0; k < reply_.minimum.weights.size(); ++k) {
    if (const double weight = reply_.minimum.weights[k]; weight > 0)
      explained += kLikelyPartOfError * weight *
                   model().ErrorAt(model().cuts[k], trial.point);
  }
  const double modelled = model().ValueAt(trial.point);
  trial.error = trial.value - modelled;
  trial.predicted =
      Priced(incumbent, incumbent_value_) - Priced(trial.point, modelled);
  const double wanted =
      cuts_in_place_ < kMostCutsForBound ? goal_.largest_error : HUGE_VAL;
  trial.allowed = explained +
                  goal_.part_of_gain * std::max(trial.predicted, 0.0) +
                  std::min({learning().tolerated_error, wanted,
                            kMostTolerated * Negligible()});
  // A proof must not lean on a Hessian that varies.
  const Vector way =
      trial.point - (model().focus ? model().focus->point : trial.point);
  const bool is_off_focus = !HasMendedAt(trial.point) &&
                            MaxNorm(way) > keeper_.Neighbourhood() &&
                            way.dot(model().curvature.hessian * way) >
                                explained + kLeaningPart * Negligible();
  trial.is_right = std::abs(trial.error) <= trial.allowed &&
                   !(goal_.is_for_proof && is_off_focus);
  trial.is_best = trial.is_right || trial.error < trial.predicted + explained;
  co_return trial;
}

Task<bool> Bundle::Confirm(const Trial& trial) {
  if (cuts_left_ > 0) {
    ModelKeeper::Allowance allowance = AllowanceAt(trial.point);
    // Errors that look harmless may still misplace a slight kink.
    if (const double loss = trial.error - trial.predicted;
        loss > 2 * reply_.error &&
        MaxNorm(trial.step) > kTellingStep * options_.tolerance) {
      allowance.of_value = std::min(allowance.of_value, loss);
    }
    const bool has_changed =
        co_await keeper_.Sharpen(trial.point, allowance, cuts_left_);
    if (has_changed) co_return false;
  }
  if (!goal_.is_for_proof) co_return true;
  const bool had_focus = model().focus.has_value();
  const bool holds = co_await keeper_.HoldsHalfway(
      trial.point, trial.allowed + std::abs(trial.error));
  needs_grounding_ = !holds && !had_focus;
  co_return holds;
}

bool Bundle::HasMendedAt(const Vector& point) {
  return cuts_in_place_ > 0 &&
         MaxNorm(point - last_mended_) <= keeper_.Neighbourhood();
}

Task<> Bundle::Mend(const Trial& trial) {
  --cuts_left_;
  // All pieces curve up from the focus, so one that lags lifts them too high.
  const bool lags =
      model().focus && trial.predicted < -trial.allowed && !trial.is_best;
  if (model().focus && !lags && learning().has_kinks &&
      !keeper_.surveyor().is_noisy()) {
    const bool is_drawn = co_await keeper_.DrawIn(
        trial.point, reply_.minimum.weights, trial.error);
    if (is_drawn && !trial.is_best) co_return;
  }
  keeper_.Confront(trial.point, trial.value);
  keeper_.DropAbove(trial.point, trial.value + trial.allowed);
  if (lags) {
    needs_grounding_ = true;
    arrival_ = trial.step;
    co_return;
  }
  const bool is_any_cut_wanted =
      model().cuts.empty() || (model().focus && trial.is_best &&
                               !(HasMendedAt(trial.point) && trial.error > 0));
  const bool is_cut = co_await keeper_.AddCut(
      trial.point, trial.value, trial.step, is_any_cut_wanted ? 0 : trial.error,
      trial.is_best);
  if (trial.is_best) arrival_ = trial.step;

  const bool is_in_place =
      MaxNorm(trial.point - last_mended_) <= keeper_.Neighbourhood();
  cuts_in_place_ = is_in_place ? cuts_in_place_ + 1 : 0;
  last_mended_ = trial.point;
  const double error = 2 * std::abs(trial.error);
  if (!is_cut || (cuts_in_place_ >= kMostCutsInPlace && error <= Negligible()))
    learning().tolerated_error = std::max(learning().tolerated_error, error);

  // Where the cost is not convex, a cut beyond a hill cannot stay. Only a
  // shorter step can help then.
  if (is_cut && !trial.is_best &&
      model().cuts.back().PlaneAt(learning().incumbent) >
          incumbent_value_ + trial.allowed +
              model().ErrorAt(model().cuts.back(), learning().incumbent)) {
    DampFirmly();
  }
}

Vector Bundle::ErrorsOf(const Reply& reply) const {
  const Frame& frame = model().frame();
  const Matrix moves = frame.axes() * reply.minimum.sensitivity;
  Vector errors = Vector::Zero(moves.rows());
  for (int k = 0; k < reply.minimum.weights.size(); ++k) {
    const double weight = reply.minimum.weights[k];
    if (weight <= 0) continue;
    const Cut& cut = model().cuts[k];
    errors += (weight * ((moves * cut.ErrorWays()).rowwise().norm() +
                         model().BendErrorAt(cut, reply.minimum.point) *
                             moves.rowwise().norm()))
                  .cwiseAbs2();
  }
  return errors.cwiseSqrt().cwiseProduct(frame.units());
}

}  // namespace nashd
