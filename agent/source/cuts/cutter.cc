#include "agent/source/cuts/cutter.h"

#include <algorithm>

#include "agent/source/cuts/sensing.h"

namespace nashd {
namespace {

// A miss costs one measurement, and a straddle a whole stencil.
constexpr int kMostMisses = 12, kMostStraddles = 4;
// Among planes, nearer stencils would only get coarser. After this many misses
// the piece is pinpointed instead.
constexpr int kMissesAmongPlanes = 2;
// A base that shows this part of the model's shortfall is on a new piece.
constexpr double kTellingPart = 0.1;
// Its piece is followed this part of the way back, to see if it shows as much
// at the point.
constexpr double kPartOfWayBack = 0.1;
// A stencil that is flat to this part of the slope is good, whatever rounding
// was expected: a cost that is a small difference of large terms has more.
constexpr double kNegligibleSlopeError = 1e-7;
// So is one that a curvature of this many times the stiffness would bend as
// much. A kink bends a narrow stencil far more.
constexpr double kHarmlessCurvature = 10;
// One line can run along a kink; two random ones hardly do.
constexpr int kCleanLines = 2;
// A smooth cost's curvature varies by less than this part across a stencil.
// Its bend must be this many errors to show that.
constexpr double kParabolaAgreement = 0.02, kErrorsPerBend = 10;
// It is confirmed on this part of the stencil, if rounding allows.
constexpr double kFinestPart = 1.0 / 64;
// Curvature explains a misfit of this many times its bend along a random line.
constexpr double kMisfitPerBend = 10;
// Giving up on a stencil while trimming it costs a few measurements, so this
// many add up to about one stencil. Each try may halve it once more.
constexpr int kMostTrims = 12;
// Where the base is given, a stencil of less than a quarter is not worth
// having.
constexpr int kHalvingsInPlace = 2;
// An error of the slope is taken to be this many times what a random direction
// shows of it.
constexpr double kHiddenSlopeError = 4;

// Each success allows one more failure, which wastes less than it has saved.
constexpr int kMostSensingCredit = 10;

}  // namespace

Task<std::optional<Cut>> Cutter::Beside(Vector point, double value, double step,
                                        double shortfall) {
  std::optional<Cut> best;
  Placer::Setbacks setbacks;
  int trims = 0;
  Vector rough;
  if (placer_.NeedsEllipsoid() && shortfall > 0) {
    const Stencil stencil = placer_.Rough(point, value, shortfall);
    const Vector values = co_await surveyor_.Values(stencil.Points());
    rough = stencil.Slope(values, learning_.model.curvature.hessian);
  }
  while (setbacks.misses < kMostMisses && setbacks.straddles < kMostStraddles) {
    const int retries = setbacks.misses - kMissesAmongPlanes;
    std::optional<Stencil> placed =
        placer_.IsAmongPlanes() && retries >= 0
            ? placer_.Pinpoint(point, value, shortfall, retries)
            : placer_.Beside(point, value, step, setbacks, rough);
    if (!placed) break;
    Stencil& stencil = *placed;
    const double at_base = co_await surveyor_.Value(stencil.base);
    if (shortfall > 0 && at_base - learning_.model.ValueAt(stencil.base) <
                             kTellingPart * shortfall) {
      ++setbacks.misses;
      continue;
    }
    if (shortfall > 0 && !surveyor_.is_noisy() && !learning_.model.focus) {
      const bool reaches = co_await ReachesBack(
          point, stencil.base, at_base, value - (1 - kTellingPart) * shortfall);
      if (!reaches) {
        ++setbacks.misses;
        continue;
      }
    }
    const bool is_clear = co_await Trim(stencil, at_base, 1 + trims);
    if (!is_clear && ++trims < kMostTrims) continue;
    const Attempt attempt =
        co_await Measure(stencil, at_base, shortfall > 0 ? HUGE_VAL : 0);
    if (attempt.is_flat) co_return attempt.cut;
    learning_.has_kinks = true;
    ++setbacks.straddles;
    // A model needs some cut, and this one owns up to its errors.
    if (shortfall <= 0 && attempt.cut) best = attempt.cut;
  }
  co_return best;
}

Task<std::optional<Cut>> Cutter::On(Stencil stencil, double slope_error) {
  const double at_base = co_await surveyor_.Value(stencil.base);
  const bool is_clear = co_await Trim(stencil, at_base, kHalvingsInPlace);
  if (!is_clear) co_return std::nullopt;
  const Attempt attempt = co_await Measure(stencil, at_base, slope_error);
  if (attempt.is_flat) co_return attempt.cut;
  learning_.has_kinks = true;
  co_return std::nullopt;
}

Task<std::optional<Cut>> Cutter::Slide(Cut cut, Stencil stencil) {
  const CostModel& model = learning_.model;
  if (model.focus || model.IsPolyhedral() || surveyor_.is_noisy() ||
      cut.is_hint || !cut.is_current)
    co_return std::nullopt;
  const Vector end = stencil.base, middle = (cut.point() + end) / 2;
  Matrix points(end.size(), 2);
  points << middle, end;
  const Vector values = co_await surveyor_.Values(points);
  // An error of the slope grows evenly along the way, and a kink does not.
  const double halfway = values[0] - model.PieceAt(cut, middle),
               misfit = values[1] - model.PieceAt(cut, end);
  const double error = surveyor_.Error(values[1], end, cut.slope),
               bend_error = model.BendErrorAt(cut, end),
               unevenness = std::abs(misfit - 2 * halfway);
  if (!(std::abs(misfit) <= error + model.ErrorAt(cut, end) &&
        unevenness <= 3 * error + cut.value_error +
                          bend_error * (end - middle).norm() / 2))
    co_return std::nullopt;
  const Vector slope_errors = cut.ErrorsAlong(stencil).array() + bend_error;
  co_return Cut{.stencil = std::move(stencil),
                .slope = model.SlopeAt(cut, end),
                .value = values[1],
                .value_error = std::max(error, unevenness),
                .slope_errors = slope_errors};
}

// Where many kinks meet, most pieces nearby are new, and few are the one that
// is missing.
Task<bool> Cutter::ReachesBack(Vector point, Vector base, double at_base,
                               double least) {
  const Vector way = point - base;
  const double nearby = co_await surveyor_.Value(base + kPartOfWayBack * way);
  const double bend = way.dot(learning_.model.curvature.hessian * way) / 2;
  co_return at_base +
          (nearby - at_base + 2 * surveyor_.Error(at_base)) / kPartOfWayBack +
          (1 - kPartOfWayBack) * bend >=
      least;
}

// Long axes often reach a kink that the model does not know yet. Lines that
// combine all axes show that for far less than a stencil costs.
Task<bool> Cutter::Trim(Stencil& stencil, double at_base, int halvings) {
  if (stencil.axes.size() == 0) co_return true;
  for (int clean = 0; clean < kCleanLines;) {
    const bool is_clear = co_await IsClearAlongLine(stencil, at_base);
    if (is_clear) {
      ++clean;
      continue;
    }
    if (halvings-- == 0) co_return false;
    stencil.steps = stencil.steps.cwiseMin(stencil.steps.maxCoeff() / 2);
  }
  co_return true;
}

Vector Cutter::LineAcross(const Stencil& stencil) {
  const Frame& frame = surveyor_.frame();
  Vector along_axes = stencil.steps;
  for (double& entry : along_axes)
    entry *= surveyor_.RandomPart() < 0.5 ? -1 : 1;
  const Vector way = stencil.ToFrame(along_axes);
  return way * std::min({1.0, frame.Room(stencil.base, way),
                         frame.Room(stencil.base, -way)});
}

Task<double> Cutter::Bend(Vector base, double at_base, Vector way) {
  Matrix points(way.size(), 2);
  points << base + way, base - way;
  const Vector values = co_await surveyor_.Values(points);
  const double modelled = way.dot(learning_.model.curvature.hessian * way);
  co_return values.sum() - 2 * at_base - modelled;
}

Task<bool> Cutter::IsClearAlongLine(const Stencil& stencil, double at_base) {
  const Vector way = LineAcross(stencil);
  const double bend = co_await Bend(stencil.base, at_base, way);
  const double error = 3 * surveyor_.Error(at_base) +
                       learning_.model.curvature.error * way.squaredNorm();
  co_return std::abs(bend) <= error;
}

// A kink can bend like a parabola at two widths, but not at three.
Task<double> Cutter::SmoothBend(Stencil stencil, double at_base) {
  const Vector way = LineAcross(stencil);
  const double quarter = co_await Bend(stencil.base, at_base, way / 4);
  const double error = surveyor_.Error(at_base);
  if (std::abs(quarter) <= kErrorsPerBend * error) co_return 0;
  const double half = co_await Bend(stencil.base, at_base, way / 2);
  const double whole = co_await Bend(stencil.base, at_base, way);
  const double allowed = kParabolaAgreement * std::abs(whole) + 16 * error;
  const bool is_parabola = std::abs(4 * half - whole) <= allowed &&
                           std::abs(16 * quarter - whole) <= allowed;
  if (!is_parabola) co_return 0;
  if (learning_.model.focus) co_return std::abs(whole);
  // A focus is for good, so the first sign of curves must be sure. A cluster of
  // kinks can pass at three widths, but leaves the base itself straight.
  const double part = std::max(
      kFinestPart, std::sqrt(kErrorsPerBend * error / std::abs(whole)));
  const double finest = co_await Bend(stencil.base, at_base, part * way);
  co_return 3 * finest / whole >= std::pow(part, 2) ? std::abs(whole) : 0;
}

// A convex function that meets the plane through a simplex's corners at the
// centroid too is that plane all across the simplex.
Task<Cutter::Attempt> Cutter::Measure(Stencil stencil, double at_base,
                                      double slope_error) {
  const bool may_sense = learning_.sensing_credit > 0 && !surveyor_.is_noisy();
  std::optional<double> smooth_bend;
  if (const Cut* reference =
          may_sense ? ReferenceFor(stencil,
                                   slope_error + MaxNorm(stencil.SlopeErrors(
                                                     surveyor_.Error(at_base))),
                                   learning_.model)
                    : nullptr) {
    const Sensed sensed = co_await SenseCut(surveyor_, learning_.model,
                                            *reference, stencil, at_base);
    if (sensed.straddles) {
      smooth_bend = co_await SmoothBend(stencil, at_base);
      if (smooth_bend == 0) co_return Attempt{std::nullopt, false};
    }
    learning_.sensing_credit =
        sensed.cut ? std::min(learning_.sensing_credit + 1, kMostSensingCredit)
                   : learning_.sensing_credit - 1;
    if (sensed.cut) co_return Attempt{sensed.cut, true};
  }
  const Curvature& curvature = learning_.model.curvature;
  const Eigen::Index size = stencil.size();
  const auto corners = static_cast<double>(size + 1);
  const Vector inward = stencil.ToFrame(stencil.steps) / corners;
  Matrix points(size, size + 1);
  points << stencil.Points().rightCols(size), stencil.base + inward;
  const Vector beside = co_await surveyor_.Values(points);
  Vector values(size + 2);
  values << at_base, beside;

  Cut cut{.stencil = stencil,
          .slope = stencil.Slope(values, curvature.hessian),
          .value = at_base,
          .hessian_norm = curvature.hessian.norm()};
  const double error = surveyor_.Error(MaxNorm(values), cut.point(), cut.slope);
  const double misfit =
      std::abs(values[size + 1] - at_base -
               inward.dot(cut.slope + curvature.hessian * inward / 2));
  const double width = MaxNorm(stencil.steps);
  const double expected =
      1.5 * error + curvature.error * stencil.steps.squaredNorm() / corners / 2;
  // All of a misfit may come from one corner.
  const double corner_error = std::max(misfit - expected, 0.0) * corners;
  // Among planes, a cut that a kink has grazed would bar plans that tie.
  const bool may_curve = !learning_.model.IsPolyhedral();
  const double harmless =
      kNegligibleSlopeError * cut.slope.norm() +
      (may_curve ? kHarmlessCurvature * corners * width * learning_.stiffness
                 : 0);
  bool is_flat = corner_error <= (surveyor_.is_noisy() ? 0 : harmless * width);
  if (!is_flat && !surveyor_.is_noisy()) {
    if (!smooth_bend) smooth_bend = co_await SmoothBend(stencil, at_base);
    is_flat = corner_error <= kMisfitPerBend * *smooth_bend;
    has_met_curves_ |= is_flat;
  }
  // Curvature spreads it over all corners.
  const double spread = is_flat ? std::sqrt(corners) : 1;
  cut.value_error = std::max(error, misfit);
  cut.slope_errors =
      stencil.SlopeErrors(error) +
      corner_error / spread * stencil.steps.cwiseAbs().cwiseInverse() +
      curvature.error / 2 * stencil.steps.cwiseAbs();
  co_return Attempt{std::move(cut), is_flat};
}

Task<bool> Cutter::Check(Cut& cut) {
  const CostModel& model = learning_.model;
  const Stencil& stencil = cut.stencil;
  const double root = std::sqrt(static_cast<double>(stencil.size()));
  Vector along_axes = stencil.steps;
  for (double& entry : along_axes) entry *= surveyor_.RandomPart() / root;
  along_axes *= std::min(
      1.0, surveyor_.frame().Room(stencil.base, stencil.ToFrame(along_axes)));
  const Vector way = stencil.ToFrame(along_axes);
  Matrix points(way.size(), 2);
  points << stencil.base, stencil.base + way;
  const Vector values = co_await surveyor_.Values(points);

  const double error = surveyor_.Error(values[0], stencil.base, cut.slope);
  const bool has_value =
      std::abs(values[0] - cut.value) <= error + cut.value_error;
  // The Hessian may have changed since it corrected the slope.
  const double bias = model.focus ? MaxNorm(stencil.steps) * way.norm() *
                                        std::max(learning_.stiffness,
                                                 model.curvature.hessian.norm())
                                  : 0;
  const double excess =
      std::abs(values[1] - values[0] -
               way.dot(cut.slope + model.curvature.hessian * way / 2)) -
      2 * error - bias - along_axes.cwiseProduct(cut.slope_errors).norm();
  if (excess > 0)
    cut.slope_errors +=
        kHiddenSlopeError * excess * stencil.steps.cwiseAbs().cwiseInverse();
  cut.is_hint |= excess > 0;
  cut.value = values[0];
  cut.is_current = true;
  co_return has_value&& excess <= 0;
}

}  // namespace nashd
