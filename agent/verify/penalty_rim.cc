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
// The cosine between two samples of one chord.
constexpr double kSameWay = 0.9999;

double BendAlong(const Vector& way, const CostModel& model) {
  return way.dot(model.curvature.hessian * way) / 2;
}

// Of the model's change along `way`, from the slopes of the cuts in use.
double ErrorAlong(const Vector& way, const CostModel& model) {
  double error = 0;
  for (const Cut& cut : model.cuts) {
    if (cut.idle_solves > 0) continue;
    error = std::max(
        error, cut.stencil.ToAxes(way).cwiseProduct(cut.slope_errors).norm());
  }
  return error;
}

// True too if the model bends too little along `way` to tell.
Task<bool> BendsAsModelled(Surveyor& surveyor, Vector way,
                           const Bundle::Reply& reply, const CostModel& model) {
  const double whole = BendAlong(way, model);
  const double part =
      std::max(std::sqrt(kErrorsPerBend * reply.error / whole),
               kSlopeErrorsPerBend * ErrorAlong(way, model) / whole);
  if (!(2 * part < 1)) co_return true;
  Matrix points(way.size(), 2);
  points << reply.minimum.point + part * way,
      reply.minimum.point + 2 * part * way;
  const Vector values = co_await surveyor.Values(points);
  const double bend = ((values[1] - values[0]) - (values[0] - reply.value)) / 2;
  co_return bend / (part * part * whole) >= kLeastPartOfBend;
}

}  // namespace

Task<bool> IsAtRim(Surveyor& surveyor, const Chords& chords,
                   double least_curvature, const Bundle::Reply& reply,
                   const CostModel& model) {
  std::vector<Vector> checked;
  for (const auto& [action, sample] : chords.samples) {
    const Vector point = model.frame().PointOf(action),
                 way = point - reply.minimum.point;
    const double bend = BendAlong(way, model);
    const bool is_far_below =
        bend > least_curvature / 2 * way.squaredNorm() &&
        model.ValueAt(point) - sample.value > bend / 2 + 2 * sample.error;
    const auto is_same_way = [&](const Vector& other) {
      return other.dot(way) > kSameWay * way.norm();
    };
    if (!is_far_below || std::ranges::any_of(checked, is_same_way)) continue;
    checked.push_back(way.normalized());
    const bool is_inside =
        co_await BendsAsModelled(surveyor, way, reply, model);
    if (!is_inside) co_return true;
  }
  co_return false;
}

Task<bool> DropPenaltysCurvature(Surveyor& surveyor, const Chords& chords,
                                 double reach, const Bundle::Reply& reply,
                                 CostModel& model) {
  const double gentle = chords.spread / (reach * reach);
  if (gentle == 0 || model.cuts.empty()) co_return false;
  const bool is_at_rim = co_await IsAtRim(
      surveyor, chords, kPenaltyCurvature * gentle, reply, model);
  if (!is_at_rim) co_return false;
  const Spectrum spectrum(model.curvature.hessian);
  model.curvature.hessian = spectrum.vectors *
                            spectrum.values.cwiseMin(2 * gentle).asDiagonal() *
                            spectrum.vectors.transpose();
  model.curvature.separable.resize(0);
  model.focus = Focus{reply.minimum.point, 0};
  co_return true;
}

}  // namespace nashd
