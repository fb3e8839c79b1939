#include "agent/verify/penalty_rim.h"

#include <algorithm>
#include <vector>

namespace nashd {
namespace {

// A curvature this many times that along most chords is a penalty's.
constexpr double kPenaltyCurvature = 100;
// The Hessian is checked where it bends the model by this many errors of
// values, and of slopes. The cost must show this part of that.
constexpr double kErrorsPerBend = 1e5, kSlopeErrorsPerBend = 10,
                 kLeastPartOfBend = 0.2;
// A slope that jumps by this many times what the Hessian adds is a kink's.
constexpr double kBendsPerKink = 10;
// The cosine between two samples of one chord.
constexpr double kSameWay = 0.9999;

double BendAlong(const Vector& way, const CostModel& model) {
  return way.dot(model.curvature.hessian * way) / 2;
}

// Of the model's change along `way`, from the slopes of the cuts in use.
double ErrorAlong(const Vector& way, const CostModel& model) {
  double error = 0;
  for (const Cut& cut : model.cuts) {
    if (cut.idle_solves == 0) error = std::max(error, cut.ErrorAlong(way));
  }
  return error;
}

// From the minimum to a sample of each chord that passes far below the model,
// where that curves by more than `least_curvature`.
std::vector<Vector> WaysFarBelow(const Chords& chords, double least_curvature,
                                 const Vector& minimum,
                                 const CostModel& model) {
  std::vector<Vector> ways;
  for (const auto& [action, sample] : chords.samples) {
    const Vector point = model.frame().PointOf(action), way = point - minimum;
    const double bend = BendAlong(way, model);
    const auto is_same = [&](const Vector& other) {
      return other.dot(way) > kSameWay * other.norm() * way.norm();
    };
    if (bend > least_curvature / 2 * way.squaredNorm() &&
        model.ValueAt(point) - sample.value > bend / 2 + 2 * sample.error &&
        std::ranges::none_of(ways, is_same))
      ways.push_back(way);
  }
  return ways;
}

// The start of `way` that shows the model's bend; nothing if none can.
std::optional<Vector> TellingStep(const Vector& way, const Bundle::Reply& reply,
                                  const CostModel& model) {
  const double whole = BendAlong(way, model);
  const double part =
      std::max(std::sqrt(kErrorsPerBend * reply.error / whole),
               kSlopeErrorsPerBend * ErrorAlong(way, model) / whole);
  if (!(2 * part < 1)) return std::nullopt;
  return part * way;
}

bool LeavesKink(const Vector& step, const Bundle::Reply& reply,
                const CostModel& model) {
  double least = HUGE_VAL, most = -HUGE_VAL;
  for (const Cut& cut : model.cuts) {
    if (cut.idle_solves > 0) continue;
    const double rise = model.SlopeAt(cut, reply.minimum.point).dot(step);
    least = std::min(least, rise);
    most = std::max(most, rise);
  }
  return most - least > kBendsPerKink * BendAlong(step, model);
}

Task<bool> BendsAsModelled(Surveyor& surveyor, Vector step,
                           const Bundle::Reply& reply, const CostModel& model) {
  Matrix points(step.size(), 2);
  points << reply.minimum.point + step, reply.minimum.point + 2 * step;
  const Vector values = co_await surveyor.Values(points);
  const double bend = ((values[1] - values[0]) - (values[0] - reply.value)) / 2;
  co_return bend / BendAlong(step, model) >= kLeastPartOfBend;
}

}  // namespace

Task<bool> IsAtRim(Surveyor& surveyor, const Chords& chords,
                   const Bundle::Reply& reply, const CostModel& model) {
  const std::vector<Vector> ways =
      WaysFarBelow(chords, 0, reply.minimum.point, model);
  for (const Vector& way : ways) {
    const std::optional<Vector> step = TellingStep(way, reply, model);
    if (!step || LeavesKink(*step, reply, model)) continue;
    const bool bends = co_await BendsAsModelled(surveyor, *step, reply, model);
    if (!bends) co_return true;
  }
  co_return false;
}

Task<bool> DropPenaltysCurvature(Surveyor& surveyor, const Chords& chords,
                                 double reach, const Bundle::Reply& reply,
                                 CostModel& model) {
  const double gentle = chords.spread / (reach * reach);
  if (gentle == 0 || model.cuts.empty()) co_return false;
  const std::vector<Vector> ways = WaysFarBelow(
      chords, kPenaltyCurvature * gentle, reply.minimum.point, model);
  for (const Vector& way : ways) {
    const std::optional<Vector> step = TellingStep(way, reply, model);
    if (!step) continue;
    const bool bends = co_await BendsAsModelled(surveyor, *step, reply, model);
    if (bends) continue;
    const Spectrum spectrum(model.curvature.hessian);
    model.curvature.hessian =
        spectrum.vectors * spectrum.values.cwiseMin(2 * gentle).asDiagonal() *
        spectrum.vectors.transpose();
    model.curvature.separable.resize(0);
    model.focus = Focus{reply.minimum.point, 0};
    co_return true;
  }
  co_return false;
}

}  // namespace nashd
