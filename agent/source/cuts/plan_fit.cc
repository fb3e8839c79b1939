// The part of ModelKeeper that fits a model with a focus to the plan.

#include <algorithm>

#include "agent/source/cuts/keeper.h"

namespace nashd {
namespace {

// After a move that bends the cost by more than this part of the stiffness, the
// Hessian's errors spoil the slope along the ties.
constexpr double kMostBendSinceSurvey = 1e-4;
// A plan that closes in on a rim from inside comes to rest up to the first many
// negligible errors above the plane outside. A bend of the second is refuted.
constexpr double kAboveRim = 10, kRefutedBend = 1e3;
// Below this part of a negligible error, an excess is that of stale cuts, and
// says nothing against the Hessian.
constexpr double kTellingBend = 0.01;

}  // namespace

Task<> ModelKeeper::FindTies(double negligible) {
  if (model().focus && learning().HasTies() && !DoesSurveyHold(negligible))
    co_await SurveyAtCenter();
}

bool ModelKeeper::DoesSurveyHold(double negligible) const {
  const HessianSurvey& survey = *learning().survey;
  if (survey.updates > 0) return false;
  if (MaxNorm(survey.point - center_) <= kSurveyReach) return true;
  if (!survey.cut) return false;
  const double bend =
      model().curvature.BendAlong(center_ - survey.cut->point());
  return bend <= kMostBendSinceSurvey * learning().stiffness &&
         std::abs(survey.cut->PlaneAt(center_) + bend - center_value_) <=
             negligible;
}

// A convex cost that meets a plane at two points is that plane in between.
void ModelKeeper::FlattenTowardsPlanes(double negligible) {
  CostModel& model = this->model();
  if (!model.focus || surveyor_->is_noisy()) return;
  std::vector<Vector> ways;
  for (const Cut& cut : model.cuts) {
    const Vector way = cut.point() - center_;
    const double misfit = std::abs(center_value_ - cut.PlaneAt(center_)) +
                          model.ErrorAt(cut, center_);
    if ((cut.is_current || !is_reshaped_) && misfit <= kAboveRim * negligible &&
        model.curvature.BendAlong(way) > kRefutedBend * negligible)
      ways.push_back(way);
  }
  if (!ways.empty()) model.curvature.Flatten(ways, 1);
}

void ModelKeeper::FitToCenter(double negligible) {
  CostModel& model = this->model();
  if (!model.focus || model.cuts.empty()) return;
  // Damping pulls towards the incumbent, and that pull would enter the prices.
  learning().incumbent = center_;
  const Vector way = center_ - model.focus->point;
  const double bend = model.curvature.BendAlong(way),
               excess = model.ValueAt(center_) - center_value_;
  if (!(bend > 0 &&
        excess > bend / 2 + kWrongHessian * surveyor_->Error(center_value_)))
    return;
  const auto confirms_hessian = [&](const Cut& cut) {
    return model.IsCentered(cut) &&
           std::abs(model.PieceAt(cut, center_) - center_value_) <
               kHessianError * bend;
  };
  if (std::ranges::any_of(model.cuts, confirms_hessian)) {
    model.focus->point = center_;
  } else if (bend > kTellingBend * negligible) {
    model.curvature.Flatten({way}, std::min(excess / bend, 1.0));
  }
}

}  // namespace nashd
