#include "agent/source/cuts/carry_over.h"

#include <algorithm>

namespace nashd {
namespace {

// A direction that leaves the old set's span by less is within it.
constexpr double kWithinSpan = 1e-9;

// From the coordinates of one frame to those of another.
class FrameChange {
 public:
  FrameChange(const Frame& from, const Frame& to)
      : from_(from), to_(to), rates_(from.size(), to.size()) {
    for (int k = 0; k < to.size(); ++k) {
      const Vector way = to.units().cwiseProduct(to.axes().col(k));
      rates_.col(k) = from.PointOf(Vector(from.origin() + way));
      const Vector rest =
          way - from.units().cwiseProduct(from.axes() * rates_.col(k));
      has_new_directions_ |=
          rest.norm() > kWithinSpan * (way.norm() + from.origin().norm());
    }
  }

  Vector Forth(const Vector& point) const {
    return to_.PointOf(Unprojected(from_, point));
  }
  Vector Back(const Vector& point) const {
    return from_.PointOf(Unprojected(to_, point));
  }
  // Of the old coordinates per unit of the new.
  const Matrix& rates() const { return rates_; }
  bool has_new_directions() const { return has_new_directions_; }

  // Whether the stencil is at the same actions in both, and those are allowed.
  bool Keeps(const Stencil& stencil) const {
    if (rates_.rows() != rates_.cols() || !rates_.isIdentity(kWithinSpan))
      return false;
    const Matrix points = stencil.Points();
    return std::ranges::all_of(points.colwise(), [&](const auto& point) {
      return to_.set().Contains(from_.ActionAt(point));
    });
  }

 private:
  static Vector Unprojected(const Frame& frame, const Vector& point) {
    return frame.origin() + frame.units().cwiseProduct(frame.axes() * point);
  }

  const Frame &from_, &to_;
  Matrix rates_;
  bool has_new_directions_ = false;
};

// With the old units where it can, so that most edits only shift the
// coordinates.
Frame FrameLike(const Learning& old, const ActionSet& set) {
  const Frame& frame = old.model.frame();
  Action origin = frame.ActionAt(old.last_center);
  set.Project(origin);
  const Vector units = Frame::UnitsFor(set, origin);
  return {set, ToVector(origin),
          (frame.units().array() > 0 && units.array() > 0)
              .select(frame.units(), units)};
}

// Components that are newly free are taken to curve as the others do. Nothing
// if the Hessian gives no such lead.
std::optional<Curvature> CurvatureIn(const Frame& frame, const CostModel& old,
                                     const FrameChange& change) {
  Curvature curvature{
      change.rates().transpose() * old.curvature.hessian * change.rates(),
      old.curvature.error, old.curvature.separable};
  if (curvature.separable.size() == 0)
    return change.has_new_directions() && !old.IsPolyhedral()
               ? std::nullopt
               : std::optional(curvature);
  const std::vector<int> known = old.frame().MovingComponents();
  const double typical =
      curvature.separable(known)
          .cwiseQuotient(old.frame().units()(known).cwiseAbs2())
          .mean();
  curvature.separable = typical * frame.units().cwiseAbs2();
  curvature.separable(known) = old.curvature.separable(known);
  curvature.hessian = frame.axes().transpose() *
                      curvature.separable.asDiagonal() * frame.axes();
  return curvature;
}

Cut CutIn(const CostModel& model, Cut cut, const CostModel& old,
          const FrameChange& change) {
  const Vector base = change.Forth(cut.point());
  cut.is_current = false;
  if (change.Keeps(cut.stencil)) {
    cut.stencil.base = base;
    return cut;
  }
  double width = MaxNorm(cut.stencil.steps);
  const Frame& frame = model.frame();
  const Vector inside = frame.Inside(base, width), there = change.Back(base);
  // The way inside may be in a new direction, which only the new Hessian knows.
  const Vector way = inside - base, bend = model.curvature.hessian * way;
  const Vector slope = change.rates().transpose() * old.SlopeAt(cut, there);
  return {
      .stencil = Stencil::Around(inside, width, frame),
      .slope = slope + bend,
      .value = old.PieceAt(cut, there) + way.dot(slope + bend / 2),
      .value_error = old.ErrorAt(cut, change.Back(inside)),
      .slope_errors = Vector::Constant(frame.size(), MaxNorm(cut.slope_errors)),
      .idle_solves = cut.idle_solves,
      .is_current = false};
}

// The stencil of the widest cut in use, with the values that its piece
// predicts. Measuring it again shows the tilt, also that of the edit itself.
Anchor AnchorOnCut(const CostModel& model) {
  const Cut& cut =
      *std::ranges::min_element(model.cuts, {}, [](const Cut& each) {
        return std::pair(each.idle_solves,
                         -each.stencil.steps.cwiseAbs().minCoeff());
      });
  const Matrix ways = cut.stencil.Ways();
  Anchor anchor{cut.stencil, Vector::Constant(ways.cols() + 1, cut.value),
                MaxNorm(cut.slope_errors)};
  anchor.values.tail(ways.cols()) +=
      ways.transpose() * cut.slope + (model.curvature.hessian * ways)
                                             .cwiseProduct(ways)
                                             .colwise()
                                             .sum()
                                             .transpose() /
                                         2;
  return anchor;
}

}  // namespace

void CarryOver(const Knowledge& from, Knowledge& into) {
  if (!from.learning || from.learning->model.cuts.empty() ||
      !from.learning->anchor || !from.learning->survey)
    return;
  const Learning& old = *from.learning;
  const Frame frame = FrameLike(old, into.set());
  if (frame.size() == 0) return;
  const FrameChange change(old.model.frame(), frame);
  const std::optional<Curvature> curvature =
      CurvatureIn(frame, old.model, change);
  if (!curvature) return;

  Learning& learning = into.learning.emplace(old);
  CostModel& model = learning.model = CostModel(frame);
  model.curvature = *curvature;
  if (old.model.focus)
    model.focus =
        Focus{change.Forth(old.model.focus->point), old.model.focus->radius};
  for (const Cut& cut : old.model.cuts)
    model.cuts.push_back(CutIn(model, cut, old.model, change));
  learning.survey->point = change.Forth(old.survey->point);
  if (old.survey->cut)
    learning.survey->cut = CutIn(model, *old.survey->cut, old.model, change);
  learning.survey->concave_direction.resize(0);
  learning.incumbent = learning.last_center = Vector::Zero(frame.size());
  if (change.Keeps(old.anchor->stencil)) {
    learning.anchor->stencil.base = change.Forth(old.anchor->stencil.base);
  } else {
    learning.anchor = AnchorOnCut(model);
    learning.anchor->is_borrowed = true;
  }
}

}  // namespace nashd
