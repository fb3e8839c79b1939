#include "agent/source/cuts/keeper.h"

#include <algorithm>

#include "agent/source/cuts/curvature_update.h"

namespace nashd {
namespace {

// A smooth cost's curvature hardly changes within the first of these distances
// from the focus, and often holds well enough within the second. Measurements
// narrow the radius, and each new focus doubles it again.
constexpr double kLeastRadius = 3e-4, kMostRadius = 0.03;
// Cuts are drawn in if their distance explains this part of the model's error,
// and there are so many that a search for their pieces would cost more.
constexpr double kBlamedPart = 0.3;
constexpr size_t kLeastToDrawIn = 3;
// No cost is computed more exactly than this part of its stiffness.
constexpr double kLeastError = 1e-15;
// A cut that could not be sharpened is tried again once measurements are this
// many times more precise, as they are with three times the repeats.
constexpr double kWorthRetrying = 1.5;
// Within this many neighbourhoods, a new cut would be no nearer than the old.
constexpr double kNearEnough = 3;

}  // namespace

ModelKeeper::ModelKeeper(Study& study, Knowledge& knowledge, int repeats,
                         double resolution, Random random)
    : study_(study),
      knowledge_(knowledge),
      repeats_(repeats),
      resolution_(resolution),
      random_(random) {}

void ModelKeeper::Refocus(const Vector& point) {
  const double regrown = model().focus ? 2 * model().focus->radius : HUGE_VAL;
  model().focus = Focus{point, std::max({kLeastRadius, Neighbourhood(),
                                         std::min(regrown, kMostRadius)})};
}

void ModelKeeper::Uncenter(const Cut& cut) {
  Focus& focus = *model().focus;
  if (model().IsCentered(cut))
    focus.radius = MaxNorm(cut.point() - focus.point) / 2;
}

void ModelKeeper::Confront(const Vector& point, double value) {
  CostModel& model = this->model();
  const double error =
      surveyor_->Error(value) + kLeastError * learning().stiffness;
  has_seen_concavity_ |= model.ContradictsConvexity(point, value, error);
  const auto shows_wrong_hessian = [&](const Cut& cut) {
    return (cut.is_current || !is_reshaped_) && !cut.is_hint &&
           model.Overshoot(cut, point, value, error) > kWrongHessian &&
           cut.PlaneAt(point) <=
               value + kWrongPiece * model.ErrorAt(cut, point);
  };
  if (!model.focus && std::ranges::any_of(model.cuts, shows_wrong_hessian))
    Refocus(learning().incumbent);
  const auto is_wrong = [&](const Cut& cut) {
    // The next step is taken from the focus, however wrong it is elsewhere.
    const bool is_focus =
        model.focus && cut.is_current && cut.point() == model.focus->point;
    // A hint is checked when it is about to be relied on.
    return !is_focus && (cut.is_current || !is_reshaped_) &&
           model.Overshoot(cut, point, value, error) > kWrongPiece;
  };
  // What is wrong as a parabola may still be right as a plane.
  for (const Cut& cut : model.cuts) {
    if (model.focus && is_wrong(cut)) Uncenter(cut);
  }
  std::erase_if(model.cuts, is_wrong);
}

void ModelKeeper::DropAbove(const Vector& point, double ceiling) {
  CostModel& model = this->model();
  std::erase_if(model.cuts, [&](const Cut& cut) {
    if (!model.focus) return model.PieceAt(cut, point) > ceiling;
    return cut.point() != model.focus->point && cut.PlaneAt(point) > ceiling;
  });
}

void ModelKeeper::AddTiltErrors(Cut& cut) const {
  const Anchor& anchor = *learning().anchor;
  const double distance = (cut.point() - anchor.stencil.base).norm();
  cut.value_error += 2 * (cut.value_error + anchor.slope_error * distance);
  for (double& error : cut.slope_errors)
    error = std::hypot(error, anchor.slope_error);
}

void ModelKeeper::Keep(Cut cut) {
  Confront(cut.point(), cut.value);
  AddTiltErrors(cut);
  model().Add(std::move(cut));
}

void ModelKeeper::Drop(const Cut& cut) {
  std::erase_if(model().cuts,
                [&](const Cut& other) { return other.point() == cut.point(); });
}

Task<bool> ModelKeeper::AddCut(Vector point, double value, Vector step,
                               double shortfall, bool is_best) {
  const std::optional<Cut> cut =
      co_await cutter_->Beside(point, value, MaxNorm(step), shortfall);
  if (!cut) co_return false;
  if (cutter_->has_met_curves() && !model().focus)
    Refocus(learning().incumbent);
  if (IsAmongPlanes() && cutter_->placer().IsRough(*cut))
    co_return co_await KeepPieceOf(*cut, shortfall <= 0);
  bool is_updated = false;
  if (is_best && step.norm() > 0 && !cutter_->placer().NeedsEllipsoid()) {
    is_updated =
        co_await UpdateCurvature(*surveyor_, *cut, step.normalized(),
                                 model().focus.has_value(), model().curvature);
  }
  if (is_updated) ++learning().survey->updates;
  if (is_updated || (is_best && model().focus)) Refocus(cut->point());
  Keep(*cut);
  co_return true;
}

Cut ModelKeeper::Foresee(const Stencil& stencil, const Cut& like) const {
  Cut cut{
      .stencil = stencil,
      .value_error = surveyor_->Error(center_value_, stencil.base, like.slope)};
  cut.slope_errors = stencil.SlopeErrors(cut.value_error) +
                     model().curvature.error / 2 * stencil.steps.cwiseAbs();
  AddTiltErrors(cut);
  return cut;
}

bool ModelKeeper::IsCoarse(const Cut& cut, const Cut& better,
                           const Vector& point, Allowance allowance) const {
  const auto slope_errors = [&](const Cut& of) -> Eigen::ArrayXd {
    return of.ErrorsAlong(better.stencil).array() +
           model().BendErrorAt(of, point);
  };
  return model().ErrorAt(cut, point) >
             std::max(allowance.of_value,
                      kWorthReplacing * model().ErrorAt(better, point)) ||
         (slope_errors(cut) >
          (kWorthReplacing * slope_errors(better)).max(allowance.of_slope))
             .any();
}

Task<bool> ModelKeeper::Renew(double allowed_error, int& cuts_left) {
  std::vector<Cut>& cuts = model().cuts;
  bool has_changed = false;
  std::vector<Stencil> stale;
  for (int k = static_cast<int>(cuts.size()) - 1; k >= 0; --k) {
    Cut& cut = cuts[k];
    if (cut.idle_solves > 0) continue;
    if (!cut.is_current) {
      has_changed = true;
      co_await cutter_->Check(cut);
    }
    if (!cut.is_hint || MaxNorm(cut.slope_errors) <= allowed_error) continue;
    has_changed = true;
    // One that goes stale again and again is better taken near the minimum.
    if (!cut.was_remeasured) stale.push_back(cut.stencil);
    cuts.erase(cuts.begin() + k);
  }
  if (!stale.empty()) --cuts_left;
  for (const Stencil& stencil : stale) {
    std::optional<Cut> fresh = co_await cutter_->On(stencil);
    if (!fresh) continue;
    fresh->was_remeasured = true;
    Keep(*fresh);
  }
  co_return has_changed;
}

Task<bool> ModelKeeper::Sharpen(Vector point, Allowance allowance,
                                int& cuts_left) {
  const double error = surveyor_->Error(center_value_);
  Placer& placer = cutter_->placer();
  std::vector<Cut> coarse;
  for (Cut& cut : model().cuts) {
    if (cut.idle_solves > 0 ||
        cut.sharpening_failed_at <= kWorthRetrying * error ||
        !IsCoarse(cut, Foresee(placer.Toward(point, cut, 0), cut), point,
                  allowance)) {
      continue;
    }
    cut.sharpening_failed_at = error;
    coarse.push_back(cut);
  }
  if (!coarse.empty()) --cuts_left;
  for (const Cut& cut : coarse) {
    const Stencil nearer = placer.Toward(point, cut, 0);
    std::optional<Cut> slid = co_await cutter_->Slide(cut, nearer);
    if (slid && !IsCoarse(*slid, Foresee(nearer, cut), point, allowance)) {
      Drop(cut);
      Keep(*slid);
      continue;
    }
    std::optional<Cut> fresh = co_await Toward(point, cut, 0);
    // Under noise, a coarse cut misleads more than a missing one.
    bool is_outdone = placer.NeedsEllipsoid();
    if (fresh && !is_outdone) {
      Cut kept = *fresh;
      AddTiltErrors(kept);
      is_outdone = IsCoarse(cut, kept, point, {});
      if (!is_outdone) fresh->sharpening_failed_at = error;
    }
    if (is_outdone) Drop(cut);
    if (fresh) Keep(*fresh);
  }
  co_return !coarse.empty();
}

Task<bool> ModelKeeper::DrawIn(Vector point, Vector weights, double error) {
  CostModel& model = this->model();
  // By cut: how wrong its distance may make its piece.
  std::vector<std::pair<Cut*, double>> doubts;
  double mean_doubt = 0;
  for (int k = 0; k < weights.size(); ++k) {
    Cut& cut = model.cuts[k];
    const Vector way = point - cut.point();
    if (weights[k] <= 0 || cut.was_drawn_in ||
        MaxNorm(way) <= kNearEnough * Neighbourhood())
      continue;
    doubts.emplace_back(&cut, way.dot(model.curvature.hessian * way) / 2 *
                                  (model.IsCentered(cut) ? kHessianError : 1));
    mean_doubt += weights[k] * doubts.back().second;
  }
  if (doubts.size() < kLeastToDrawIn ||
      mean_doubt < kBlamedPart * std::abs(error))
    co_return false;
  std::vector<Cut> far;
  for (const auto& [cut, doubt] : doubts) {
    cut->was_drawn_in = doubt >= kHessianError * mean_doubt;
    if (cut->was_drawn_in) far.push_back(*cut);
  }
  for (const Cut& cut : far) {
    const std::optional<Cut> fresh = co_await Toward(point, cut, 1);
    if (fresh) Keep(*fresh);
  }
  co_return true;
}

Task<std::optional<Cut>> ModelKeeper::Toward(Vector point, Cut cut,
                                             int straddles) {
  Placer& placer = cutter_->placer();
  const Stencil stencil = placer.Toward(point, cut, straddles);
  // The Hessian adds as much on the way to the point.
  const double bend_error = model().BendErrorAt(Cut{.stencil = stencil}, point);
  std::optional<Cut> fresh = co_await cutter_->On(stencil, bend_error);
  // Under noise, a narrower stencil would be no better than the old one.
  if (!fresh && !surveyor_->is_noisy())
    fresh = co_await cutter_->On(placer.Toward(point, cut, straddles + 1),
                                 bend_error);
  co_return fresh;
}

const ModelKeeper::Halfway* ModelKeeper::HalfwayFrom(const Cut& cut,
                                                     const Vector& point) {
  const auto known = std::ranges::find_if(halfways_, [&](const Halfway& way) {
    return way.from == cut.point() &&
           MaxNorm(way.to - point) <= Neighbourhood();
  });
  return known == halfways_.end() ? nullptr : &*known;
}

Task<bool> ModelKeeper::HoldsHalfway(Vector point, double allowed) {
  CostModel& model = this->model();
  std::vector<const Cut*> used;
  std::vector<Halfway> fresh;
  for (const Cut& cut : model.cuts) {
    if (cut.idle_solves > 0 || !model.IsCentered(cut) ||
        MaxNorm(cut.point() - point) <= Neighbourhood())
      continue;
    used.push_back(&cut);
    if (HalfwayFrom(cut, point) == nullptr)
      fresh.push_back({cut.point(), point});
  }
  if (!fresh.empty()) {
    Matrix points(point.size(), std::ssize(fresh));
    for (int k = 0; k < points.cols(); ++k) points.col(k) = fresh[k].Middle();
    const Vector values = co_await surveyor_->Values(points);
    for (int k = 0; k < points.cols(); ++k)
      halfways_.emplace_back(fresh[k]).value = values[k];
  }
  bool holds = true;
  for (const Cut* cut : used) {
    const Halfway& way = *HalfwayFrom(*cut, point);
    if (std::abs(way.value - model.PieceAt(*cut, way.Middle())) <=
        allowed + kWrongPiece * model.ErrorAt(*cut, point)) {
      continue;
    }
    if (!model.focus) Refocus(point);
    Uncenter(*cut);
    holds = false;
  }
  co_return holds;
}

}  // namespace nashd
