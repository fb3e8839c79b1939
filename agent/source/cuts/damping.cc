// The part of Bundle that sets how far a step may go: the damping, and the
// stiffness that is its unit.

#include <algorithm>

#include "agent/numeric/samples.h"
#include "agent/source/cuts/bundle.h"

namespace nashd {
namespace {

// A step is good or bad if the model's error is this part of the promised gain.
constexpr double kGoodError = 0.3, kBadError = 3;
// Less damping than the first hardly shortens a step. Bad steps raise it to the
// second at most, since on kinks it is cuts that help. The third lets replies
// still move a tenth of the way, and the last only keeps it finite.
constexpr double kLeastThatTells = 0.01, kFirmDamping = 0.1, kMostHeldBack = 10,
                 kMostDamping = 1e6;
// Among planes, a step that is wrong by less than this part of the stiffness
// has only grazed a kink.
constexpr double kGrazingError = 1e-3;
// Each venture has this part of the last one's damping. Further ones would be
// lost in rounding.
constexpr int kVentures = 4;
constexpr double kNextVenture = 0.01;

// Of those that are not level; the lower one, so that a penalty's does not
// count.
double MedianSlope(const CostModel& model) {
  std::vector<double> slopes;
  slopes.reserve(model.cuts.size());
  for (const Cut& cut : model.cuts) {
    if (!cut.IsLevel()) slopes.push_back(MaxNorm(cut.slope));
  }
  std::ranges::sort(slopes);
  return slopes.empty() ? 0 : slopes[(slopes.size() - 1) / 2];
}

}  // namespace

bool Bundle::HasGrazedKink(const Trial& trial) {
  return keeper_.IsAmongPlanes() && learning().damping <= kLeastDamping &&
         trial.error < kGrazingError * learning().stiffness;
}

// As with a trust region. Cuts do most of the work, so it rises only slowly.
void Bundle::AdjustDamping(const Trial& trial) {
  double& damping = learning().damping;
  if (trial.is_right) {
    damping /= 10;
  } else if (trial.error < kGoodError * trial.predicted) {
    damping /= 3;
  } else if (trial.error > kBadError * trial.predicted) {
    damping = std::clamp(1.5 * damping, kLeastThatTells,
                         std::max(damping, kFirmDamping));
  }
  damping = std::clamp(damping, kLeastDamping, kMostDamping);
}

void Bundle::DampFirmly() {
  learning().damping =
      std::clamp(4 * learning().damping, kFirmDamping, kMostDamping);
}

void Bundle::HoldBack(const Trial& trial) {
  if (trial.step.squaredNorm() == 0 ||
      !(trial.error > kBadError * std::max(trial.predicted, trial.allowed)))
    return;
  const double curvature = 2 * trial.error / trial.step.squaredNorm();
  learning().damping =
      std::max(learning().damping,
               std::min(kMostHeldBack, curvature / learning().stiffness));
}

Task<Bundle::Reply> Bundle::Venture(double least_gain) {
  const Vector& center = keeper_.center();
  const double at_center = Priced(center, model().ValueAt(center));
  double weight = kLeastDamping * learning().stiffness;
  for (int k = 0; k < kVentures; ++k) {
    weight *= kNextVenture;
    const Vector point = model().Minimize(price_, {center, weight}).point;
    const double promised = at_center - Priced(point, model().ValueAt(point));
    if (!(promised > std::max(least_gain, 2 * reply_.gain))) continue;
    const double value = co_await keeper_.surveyor().Value(point);
    NoteValue(point, value);
  }
  co_return reply_;
}

void Bundle::AdjustStiffness() {
  // A steep penalty beside the minimum, or a large move of the others, must not
  // set the scale. This part of either keeps it from vanishing.
  constexpr double kPartOfExtremes = 1e-3, kFastestFall = 0.1;
  // Between planes that cancel, only the damping resists their errors.
  constexpr double kPartOfPlanes = 0.3;
  const QuadraticProgram::Solution& minimum = reply_.minimum;
  Vector slope = Vector::Zero(price_.size());
  double extreme = learning().largest_tilt;
  // Under a fixed total, equal prices cancel but for this.
  double error =
      RoundingError(options_.prices.cwiseAbs().dot(model().frame().units()), 0);
  for (int k = 0; k < minimum.weights.size(); ++k) {
    if (minimum.weights[k] <= 0) continue;
    const Vector own = model().SlopeAt(model().cuts[k], minimum.point);
    slope += minimum.weights[k] * own;
    extreme = std::max(extreme, MaxNorm(own));

    error = std::max(error, MaxNorm(model().cuts[k].slope_errors));
  }
  double& stiffness = learning().stiffness;
  const double seen = std::max(
      {model().curvature.hessian.diagonal().mean(), MaxNorm(slope),
       MaxNorm(price_), kPartOfExtremes * extreme,
       model().IsPolyhedral() ? kPartOfPlanes * MedianSlope(model()) : 0});
  // Rounding is no scale.
  if (seen > (keeper_.surveyor().is_noisy() ? 0 : error))
    stiffness = std::max({seen, kFastestFall * stiffness, kLeastStiffness});
}

}  // namespace nashd
