#include "agent/verify/penalty_rim.h"

#include <algorithm>
#include <vector>

namespace nashd {
namespace {

// The Hessian is checked where it bends the model by this many errors of
// values, and of slopes. The cost must show this part of that.
constexpr double kErrorsPerBend = 1e5, kSlopeErrorsPerBend = 10,
                 kLeastPartOfBend = 0.2;
// A slope that jumps by this many times what the Hessian adds is a kink's.
constexpr double kBendsPerKink = 10;
// The cosine between two samples of one chord.
constexpr double kSameWay = 0.9999;

// Of the model's change along `way`, from the slopes of the cuts in use.
double ErrorAlong(const Vector& way, const CostModel& model) {
  double error = 0;
  for (const Cut& cut : model.cuts) {
    if (cut.idle_solves == 0) error = std::max(error, cut.ErrorAlong(way));
  }
  return error;
}

// From the minimum to a sample of each chord that passes far below the model.
std::vector<Vector> WaysFarBelow(const Chords& chords, const Vector& minimum,
                                 const CostModel& model) {
  std::vector<Vector> ways;
  for (const auto& [action, sample] : chords.samples) {
    const Vector point = model.frame().PointOf(action), way = point - minimum;
    const double bend = model.curvature.BendAlong(way);
    const auto is_same = [&](const Vector& other) {
      return other.dot(way) > kSameWay * other.norm() * way.norm();
    };
    if (bend > 0 &&
        model.ValueAt(point) - sample.value > bend / 2 + 2 * sample.error &&
        std::ranges::none_of(ways, is_same))
      ways.push_back(way);
  }
  return ways;
}

// The start of `way` that shows the model's bend; nothing if none can.
std::optional<Vector> TellingStep(const Vector& way, const Bundle::Reply& reply,
                                  const CostModel& model) {
  const double whole = model.curvature.BendAlong(way);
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
  return most - least > kBendsPerKink * model.curvature.BendAlong(step);
}

Task<bool> BendsAsModelled(Surveyor& surveyor, Vector step,
                           const Bundle::Reply& reply, const CostModel& model) {
  Matrix points(step.size(), 2);
  points << reply.minimum.point + step, reply.minimum.point + 2 * step;
  const Vector values = co_await surveyor.Values(points);
  const double bend = ((values[1] - values[0]) - (values[0] - reply.value)) / 2;
  co_return bend / model.curvature.BendAlong(step) >= kLeastPartOfBend;
}

}  // namespace

Task<bool> FlattenAtRims(Surveyor& surveyor, const Chords& chords,
                         const Bundle::Reply& reply, CostModel& model) {
  if (model.cuts.empty()) co_return false;
  const std::vector<Vector> ways =
      WaysFarBelow(chords, reply.minimum.point, model);
  std::vector<Vector> rims;
  for (const Vector& way : ways) {
    const std::optional<Vector> step = TellingStep(way, reply, model);
    if (!step || LeavesKink(*step, reply, model)) continue;
    const bool bends = co_await BendsAsModelled(surveyor, *step, reply, model);
    if (!bends) rims.push_back(way);
  }
  if (rims.empty()) co_return false;
  model.curvature.Flatten(rims, 1);
  model.focus = Focus{reply.minimum.point, 0};
  co_return true;
}

}  // namespace nashd
