// The part of ModelKeeper that brings the model up to date as a study begins.

#include <algorithm>

#include "agent/numeric/gauge.h"
#include "agent/source/cuts/hidden_rounding.h"
#include "agent/source/cuts/keeper.h"

namespace nashd {
namespace {

// The noise is gauged this far inside the set, clear of the kinks at its rim.
constexpr double kGaugeDistance = 0.1;
// A cost that is this small beside what the others have done to it is a
// difference of large terms. Their rounding would pass for noise.
constexpr double kCancelled = 1e-3;
// A frame whose units are off by more than this factor is replaced.
constexpr double kLargestUnitDrift = 8;
// The anchor's stencil may cross kinks, since they cancel in the tilt. So it is
// wide, and under noise as wide as it can be.
constexpr double kAnchorWidth = 0.01, kNoisyAnchorWidth = 0.4;
// A cost that may be straight is tried on a stencil this wide, and this far
// inside the set.
constexpr double kStraightWidth = 0.25, kStraightMargin = 0.05;
// Its chord is split unevenly, so that no symmetry passes for straightness.
constexpr double kStraightSplit = 0.41;
// A straight cost is a sum with a term for each component. With a fixed total,
// only their differences show in its slope, so they count as this much larger.
constexpr double kTermsPerSlope = 4;
// The roundings of a sum mostly cancel, but for this part: like terms, as in a
// flat plan, round alike.
constexpr double kAlikeRoundings = 0.1;
// Where a tilt is not all that happens, it holds only this near the anchor.
constexpr double kNearby = 0.02;
// A Hessian that varies is measured across a patch that bends by this many
// errors, and is no narrower than this.
constexpr double kSurveyPrecision = 1e5, kLeastSurveyWidth = 1e-4;
// One that reaches the center, to within this part of the stiffness, is worth
// having down to this width.
constexpr double kSurveyMiss = 1e-12, kNarrowestSurvey = 1e-7;
// After this many updates, and one more for every four coordinates, they have
// cost about half as much as a new survey does.
constexpr int kLeastUpdates = 3, kCoordinatesPerUpdate = 4;
// What was measured with this many times the present error is measured again.
// Noise falls only by repeats, which are costly and meant to be used.
constexpr double kOutdatedError = 30, kOutdatedNoise = 1.5;

// Of a model of planes, or of one whose terms can cancel because its actions
// can be negative; otherwise 0. A penalty must not excuse any error.
double GentlestSlope(const Learning& learning, const Action& plan) {
  const CostModel& model = learning.model;
  const bool can_cancel =
      !model.cuts.empty() && model.frame().set().CanBeNegative();
  double slope = model.IsPolyhedral() || can_cancel ? learning.stiffness : 0;
  for (const Cut& cut : model.cuts) {
    if (!cut.IsLevel()) slope = std::min(slope, MaxNorm(cut.slope));
  }
  if (!can_cancel) return slope;
  // Where the others have levelled the cost, their tilt is one of its terms.
  const double size = MaxNorm(ToVector(plan)) / MaxNorm(model.frame().units());
  return std::max(slope,
                  std::min(size * learning.largest_tilt, learning.stiffness));
}

}  // namespace

Task<bool> ModelKeeper::Prepare() {
  if (!knowledge_.learning) knowledge_.Reset(study_.center());
  if (model().frame().size() == 0) co_return false;
  co_await GaugeNoise();
  ExpectTerms(GentlestSlope(learning(), study_.center()));
  surveyor_.emplace(study_, model().frame(), repeats_, random_);
  cutter_.emplace(*surveyor_, learning(), resolution_);
  if (learning().anchor) co_await FollowOthers();
  // The new model takes the place of the old, where those two find it.
  if (HasOutgrownFrame()) knowledge_.Reset(study_.center());
  if (model().frame().size() == 0) co_return false;

  center_ = model().frame().PointOf(study_.center());
  center_value_ = *study_.center_cost();
  if (surveyor_->repeats() > 1)
    center_value_ = co_await surveyor_->Value(center_);
  if (!learning().survey && !surveyor_->is_noisy()) {
    learning().hidden_rounding =
        co_await GaugeHiddenRounding(*surveyor_, center_);
    co_await TryStraight();
  }
  if (NeedsAnchor()) co_await DropAnchor();
  if (NeedsSurvey()) co_await Survey();
  ExpectTerms(GentlestSlope(learning(), study_.center()));
  co_return true;
}

Task<> ModelKeeper::GaugeNoise() {
  const double cost = *study_.center_cost();
  if (std::abs(cost) < kCancelled * learning().largest_tilt &&
      !study_.noise().IsPresent(cost))
    co_return;
  const Frame& frame = model().frame();
  const Vector inner = Surveyor(study_, frame, 1, random_)
                           .Beside(frame.PointOf(study_.center()),
                                   kGaugeDistance, kGaugeDistance);
  const std::optional<Line> line =
      Line::Through(frame.ActionAt(inner), study_.set(), study_.center(),
                    Scale(study_.center()));
  if (line) co_await study_.GaugeNoise(*line, NoiseGauge::kManySamples);
}

bool ModelKeeper::HasOutgrownFrame() const {
  const Vector& units = model().frame().units();
  const Vector wanted = Frame::UnitsFor(study_.set(), study_.center());
  return (wanted.array() > kLargestUnitDrift * units.array()).any() ||
         (units.array() > kLargestUnitDrift * wanted.array()).any();
}

// The cut in use that is farthest from the anchor tells most.
Cut& ModelKeeper::Witness() {
  const Vector& base = learning().anchor->stencil.base;
  return *std::ranges::min_element(model().cuts, {}, [&](const Cut& cut) {
    return std::pair(cut.idle_solves, -(cut.point() - base).norm());
  });
}

Task<Vector> ModelKeeper::AnchorValues() {
  const Anchor& anchor = *learning().anchor;
  const Matrix points = anchor.stencil.Points();
  if (surveyor_->is_noisy() || anchor.is_borrowed || model().cuts.empty() ||
      anchor.has_moved)
    co_return co_await surveyor_->Values(points);
  const double at_base = co_await surveyor_->Value(anchor.stencil.base);
  if (at_base == anchor.values[0]) {
    Cut witness = Witness();
    const bool holds = co_await cutter_->Check(witness);
    if (holds) co_return anchor.values;
  }
  const Vector beside =
      co_await surveyor_->Values(points.rightCols(anchor.stencil.size()));
  Vector values(points.cols());
  values << at_base, beside;
  co_return values;
}

Task<> ModelKeeper::FollowOthers() {
  Anchor& anchor = *learning().anchor;
  const Stencil& stencil = anchor.stencil;
  const Vector values = co_await AnchorValues();
  const Vector change = values - std::exchange(anchor.values, values);
  anchor.has_moved = !change.isZero(0);
  const Vector tilt =
      stencil.Slope(change, Matrix::Zero(stencil.size(), stencil.size()));
  anchor.slope_error =
      MaxNorm(stencil.SlopeErrors(surveyor_->Error(MaxNorm(values))));
  model().Tilt(stencil.base, change[0], tilt);
  if (learning().survey && learning().survey->cut)
    learning().survey->cut->Tilt(stencil.base, change[0], tilt);
  knowledge_.tilt += model().frame().PerComponent(tilt);
  learning().largest_tilt = std::max(learning().largest_tilt, MaxNorm(tilt));

  if (model().cuts.empty()) co_return;
  const bool holds = co_await cutter_->Check(Witness());
  is_reshaped_ = !holds || anchor.is_borrowed;
  if (!anchor.is_borrowed) co_return;
  for (Cut& cut : model().cuts) {
    for (double& error : cut.slope_errors)
      error = std::hypot(error, anchor.slope_error);
  }
}

bool ModelKeeper::NeedsAnchor() const {
  const std::optional<Anchor>& anchor = learning().anchor;
  if (!anchor || anchor->is_borrowed) return true;
  const double size_here =
      std::abs(center_value_) + kAnchorWidth * learning().stiffness;
  return surveyor_->Error(MaxNorm(anchor->values)) >
             kOutdatedError * surveyor_->Error(size_here) ||
         (is_reshaped_ && !surveyor_->is_noisy() &&
          MaxNorm(anchor->stencil.base - center_) > kNearby);
}

Task<> ModelKeeper::AnchorNearby() {
  if (MaxNorm(learning().anchor->stencil.base - center_) > kNearby)
    co_await DropAnchor();
}

Task<> ModelKeeper::DropAnchor() {
  const Frame& frame = model().frame();
  const double width = surveyor_->is_noisy() ? kNoisyAnchorWidth : kAnchorWidth;
  double margin = frame.is_box() ? 0 : width;
  const Stencil stencil =
      Stencil::Around(frame.Inside(center_, margin), width, frame);
  const Vector values = co_await surveyor_->Values(stencil.Points());
  learning().anchor =
      Anchor{stencil, values,
             MaxNorm(stencil.SlopeErrors(surveyor_->Error(MaxNorm(values))))};
  SetFirstStiffness(MaxNorm(stencil.Slope(values, model().curvature.hessian)),
                    learning().anchor->slope_error);
}

void ModelKeeper::ExpectTerms(double slope) {
  const double terms =
      slope > 0 && study_.set().size() > 1
          ? kTermsPerSlope * slope + std::abs(*study_.center_cost()) / 2
          : 0;
  const double count = study_.set().size();
  study_.noise().set_rounding_of_terms(
      RoundingError(terms, 0) *
          std::max(std::sqrt(count), kAlikeRoundings * count) +
      (terms > 0 ? learning().hidden_rounding : 0));
}

void ModelKeeper::SetFirstStiffness(double slope, double slope_error) {
  if (learning().stiffness > 0) return;
  // A cost that is level gives no scale, and its own size will do until it
  // does: here, or else wherever it was not 0.
  const Noise& noise = study_.noise();
  const bool is_zero = noise.IsResidue(MaxNorm(learning().anchor->values));
  // A surcharge farther off may have kept the gauge from seeing its rounding.
  if (is_zero)
    learning().hidden_rounding =
        std::max(learning().hidden_rounding, noise.residue());
  const bool is_level =
      is_zero || slope <= (surveyor_->is_noisy() ? 0 : slope_error);
  const double size = is_zero ? noise.LargestCost() : std::abs(center_value_);
  const double level_scale = size > 0 ? size : 1;
  learning().stiffness =
      std::max(is_level ? level_scale : slope, kLeastStiffness);
}

Task<> ModelKeeper::TryStraight() {
  const Frame& frame = model().frame();
  // At an uneven base, the corners' roundings differ and so average out.
  const Stencil stencil = Stencil::Around(
      surveyor_->Beside(center_, kStraightMargin, kStraightMargin),
      kStraightWidth, frame);
  // Most costs bend between the base and the opposite face, and show that for
  // three measurements. A convex one that does not is a plane in the whole
  // simplex if that face's middle is on the plane through its corners.
  Vector parts(stencil.size());
  for (double& part : parts) part = 1 + surveyor_->RandomPart();
  const Vector way = stencil.steps.cwiseProduct(parts / parts.sum());
  Matrix chord(way.size(), 3);
  chord << stencil.base, stencil.base + kStraightSplit * way,
      stencil.base + way;
  const Vector along = co_await surveyor_->Values(chord);
  const Vector rough = (along[2] - along[0]) / way.squaredNorm() * way;
  ExpectTerms(rough.norm() * std::sqrt(way.size()));
  const double bend = along[1] - std::lerp(along[0], along[2], kStraightSplit);
  if (!(std::abs(bend) <=
        2 * surveyor_->Error(MaxNorm(along), stencil.base, rough)))
    co_return ExpectTerms(0);

  const Vector corners =
      co_await surveyor_->Values(stencil.Points().rightCols(way.size()));
  Vector values(way.size() + 1);
  values << along[0], corners;
  Cut cut{.stencil = stencil,
          .slope = stencil.Slope(values, model().curvature.hessian),
          .value = values[0]};
  ExpectTerms(MaxNorm(cut.slope));
  cut.value_error = surveyor_->Error(MaxNorm(values), cut.point(), cut.slope);
  if (!(std::abs(along[2] - cut.PlaneAt(stencil.base + way)) <=
        2 * cut.value_error))
    co_return ExpectTerms(0);
  cut.slope_errors = stencil.SlopeErrors(cut.value_error);
  learning().anchor = Anchor{stencil, values, MaxNorm(cut.slope_errors)};
  learning().survey =
      HessianSurvey{.point = center_,
                    .width = stencil.Narrowest(),
                    .value_error = surveyor_->Error(center_value_),
                    .cut = cut};
  SetFirstStiffness(MaxNorm(cut.slope), MaxNorm(cut.slope_errors));
  Keep(std::move(cut));
}

bool ModelKeeper::NeedsSurvey() const {
  const std::optional<HessianSurvey>& survey = learning().survey;
  const double factor = surveyor_->is_noisy() ? kOutdatedNoise : kOutdatedError;
  return !survey ||
         kCoordinatesPerUpdate * (survey->updates - kLeastUpdates) >=
             center_.size() ||
         survey->value_error > factor * surveyor_->Error(center_value_);
}

Task<> ModelKeeper::SurveyIfFar() {
  if (model().focus &&
      MaxNorm(learning().survey->point - center_) > kSurveyReach)
    co_await Survey();
}

double ModelKeeper::PreciseSurveyWidth() const {
  return std::sqrt(kSurveyPrecision * surveyor_->Error(center_value_) /
                   learning().stiffness);
}

Task<bool> ModelKeeper::SurveyAtCenter() {
  if (!model().focus || surveyor_->is_noisy()) co_return false;
  const Target center{center_, center_value_,
                      kSurveyMiss * learning().stiffness};
  const double precise = PreciseSurveyWidth();
  // Only the slope along ties is worth a search for more width.
  const double widest =
      learning().HasTies() ? HUGE_VAL : std::max(kLeastSurveyWidth, precise);
  const std::optional<CurvatureSurvey> found = co_await MeasureCurvatureAt(
      *surveyor_, center, std::max(kNarrowestSurvey, precise), widest);
  if (found) Adopt(found);
  co_return found.has_value();
}

Task<> ModelKeeper::Survey() {
  const bool is_done = co_await SurveyAtCenter();
  if (is_done) co_return;
  // A Hessian that varies is measured as near as rounding allows.
  const double widest = model().focus
                            ? std::max(kLeastSurveyWidth, PreciseSurveyWidth())
                            : HUGE_VAL;
  const std::optional<CurvatureSurvey> found =
      co_await MeasureCurvature(*surveyor_, center_, widest);
  Adopt(found);
}

void ModelKeeper::Adopt(const std::optional<CurvatureSurvey>& found) {
  HessianSurvey& survey = learning().survey.emplace(HessianSurvey{
      .point = center_, .value_error = surveyor_->Error(center_value_)});
  if (!found) {
    learning().has_kinks = true;
    return;
  }
  survey.width = found->cut.stencil.Narrowest();
  if (!surveyor_->is_noisy()) AddTiltErrors(survey.cut.emplace(found->cut));
  survey.concave_direction = found->concave_direction;
  Curvature& curvature = model().curvature;
  const bool has_changed =
      MaxNorm((found->curvature.hessian - curvature.hessian).diagonal()) >
      3 * (found->curvature.error + curvature.error);
  // Nor does a model of planes hold beyond its cuts if the cost bends down.
  const bool is_no_quadratic = (has_changed && !model().cuts.empty()) ||
                               survey.concave_direction.size() > 0;
  if (is_no_quadratic && !model().focus) Refocus(learning().incumbent);
  if (model().cuts.empty() || model().focus ||
      found->curvature.error < curvature.error)
    curvature = found->curvature;
  // Planes stay below a convex cost, whatever slight curvature was missed.
  if (model().IsPolyhedral() && !surveyor_->is_noisy()) curvature.error = 0;
  learning().stiffness =
      std::max(learning().stiffness, curvature.hessian.diagonal().mean());
}

}  // namespace nashd
