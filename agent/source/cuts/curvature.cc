#include "agent/source/cuts/curvature.h"

#include <algorithm>

namespace nashd {
namespace {

// How to look for a place without kinks. The first try is `width` wide, in
// units, and about `aside` from the action. Each further one is narrower and
// farther away by these factors.
struct PatchSearch {
  double width, narrowing, aside, roaming;
  int tries;
};
// Wide gives more digits, and a few thousandths give enough.
constexpr PatchSearch kExactSearch = {3e-3, 4, 0.015, 1, 6};
// Noise needs all the width that it can get, even if that is found far away.
constexpr PatchSearch kNoisySearch = {0.2, 1.2, 0.05, 1.2, 20};
// Random lines beyond those that a diagonal Hessian could fit anyway.
constexpr Eigen::Index kTestLines = 3;
// Beyond this, a full Hessian costs more than the updates that it saves.
constexpr Eigen::Index kLargestFullHessian = 128;
// A smooth cost's curvature varies by less across a patch that is narrow
// enough.
constexpr double kPatchAgreement = 0.03;
// At a target, a rim that only grazes the patch would spoil the slopes of all
// later cuts, and a narrower patch does as well.
constexpr double kTargetAgreement = 1e-5;
// Components that interact by less than this part count as separate.
constexpr double kSeparable = 1e-4;

Eigen::Index MovingComponents(const Frame& frame) {
  return (frame.axes().rowwise().squaredNorm().array() > 0).count();
}

// Second differences along the columns of `lines`, each scaled to its length.
Task<Vector> SecondDifferences(Surveyor& surveyor, Vector base, double value,
                               Matrix lines) {
  Matrix points(lines.rows(), 2 * lines.cols());
  points << lines.colwise() + base, (-lines).colwise() + base;
  const Vector values = co_await surveyor.Values(points);
  co_return (values.head(lines.cols()).array() - value) +
      (values.tail(lines.cols()).array() - value);
}

// A place to measure the Hessian, with the second differences along some random
// lines through it.
struct Patch {
  Vector base;
  double value = 0, width = 0;
  // Of a second difference.
  double error = 0;
  // The part by which bends may differ across it, beyond that.
  double agreement = kPatchAgreement;
  Matrix lines;
  Vector bends;
};

bool Agree(const Vector& bends, const Vector& others, const Patch& patch,
           bool is_noisy) {
  return MaxNorm(bends - others) <=
         patch.error + (is_noisy ? 0 : patch.agreement * MaxNorm(bends));
}

// Without its lines. It is narrower if the set has no room for `width`.
Task<Patch> PlacePatch(Surveyor& surveyor, Vector point, double aside,
                       double width) {
  double margin = 2 * width;
  Patch patch{.base = surveyor.frame().Inside(
                  surveyor.Beside(point, aside, aside), margin)};
  patch.width = margin / 2;
  patch.value = co_await surveyor.Value(patch.base);
  co_return patch;
}

// Whether the parabola across the patch, on the line to `target`, reaches it.
Task<bool> Reaches(Surveyor& surveyor, Patch patch, Target target) {
  const Vector way = target.point - patch.base;
  const double widths = std::max(way.norm() / patch.width, 2.0);
  Matrix points(way.size(), 2);
  points << patch.base + way / widths, patch.base - way / widths;
  const Vector values = co_await surveyor.Values(points);
  const Vector rises = values.array() - patch.value;
  const double bend = rises.sum() / 2 * widths * widths,
               miss = patch.value + (rises[0] - rises[1]) / 2 * widths + bend -
                      target.value;
  const double rounding = 2 * widths * widths * surveyor.Error(target.value);
  co_return std::abs(miss) <= target.allowed_miss + rounding;
}

// Nothing unless the cost is a parabola along the lines.
Task<std::optional<Patch>> LayLines(Surveyor& surveyor, Patch patch) {
  const Frame& frame = surveyor.frame();
  const bool is_noisy = surveyor.is_noisy();
  const Eigen::Index count = std::min(
      frame.size(), kTestLines + MovingComponents(frame) - frame.size());
  patch.lines.resize(frame.size(), count);
  for (int k = 0; k < count; ++k)
    patch.lines.col(k) = 2 * patch.width * surveyor.RandomDirection();
  Matrix both(frame.size(), 2 * count);
  both << patch.lines, patch.lines / 2;
  const Vector bends =
      co_await SecondDifferences(surveyor, patch.base, patch.value, both);
  patch.bends = bends.head(count);
  patch.error = 2.5 *
                surveyor.Error(std::abs(patch.value) + MaxNorm(patch.bends)) *
                (is_noisy ? 1 : 2);
  if (!Agree(patch.bends / 4, bends.tail(count), patch, is_noisy))
    co_return std::nullopt;
  co_return patch;
}

Vector LeastSquares(const Matrix& squares, const Vector& bends) {
  Matrix normal = squares.transpose() * squares;
  // For the components that cannot move.
  normal.diagonal().array() += 1e-15 * normal.diagonal().maxCoeff();
  return SolveLinear(normal, squares.transpose() * bends);
}

// The base's error is twice in every second difference, so no number of them
// averages it out. Taking this part of their mean off each leaves errors that
// are independent.
Matrix Decorrelated(const Matrix& by_line) {
  const double part =
      1 - 1 / std::sqrt(1 + 2 * static_cast<double>(by_line.rows()));
  return by_line.rowwise() - part * by_line.colwise().mean();
}

// The Hessian of a sum of one term per component that has these second
// differences along these lines, if there is one. The terms' curvatures are a
// combination of the columns of `shapes`.
std::optional<Curvature> FitSeparable(const Frame& frame, const Matrix& shapes,
                                      const Matrix& lines, const Vector& bends,
                                      double error) {
  const Matrix squares =
      (frame.axes() * lines).array().square().matrix().transpose() * shapes;
  if (!(MaxNorm(squares * LeastSquares(squares, bends) - bends) <=
        error + kSeparable * MaxNorm(bends)))
    return std::nullopt;
  const Vector diagonal =
      shapes * LeastSquares(Decorrelated(squares), Decorrelated(bends));
  const double pooled = std::max(1.0, static_cast<double>(bends.size()) /
                                          static_cast<double>(shapes.cols()));
  return Curvature{
      frame.axes().transpose() * diagonal.asDiagonal() * frame.axes(),
      error / lines.col(0).squaredNorm() / std::sqrt(pooled), diagonal};
}

// Given the values one step ahead along each coordinate.
Task<Matrix> MixedDifferences(Surveyor& surveyor, const Patch& patch,
                              Vector ahead) {
  const Eigen::Index size = patch.base.size();
  Matrix mixed = Matrix::Zero(size, size);
  for (int j = 1; j < size; ++j) {
    Matrix points = patch.base.replicate(1, j);
    points.row(j).array() += patch.width;
    points.diagonal().array() += patch.width;
    const Vector values = co_await surveyor.Values(points);
    mixed.col(j).head(j) =
        (values - ahead.head(j)).array() - (ahead[j] - patch.value);
  }
  co_return mixed + mixed.transpose();
}

// Nothing if a kink runs through the patch.
Task<std::optional<CurvatureSurvey>> MeasureOn(Surveyor& surveyor,
                                               Patch patch) {
  const Frame& frame = surveyor.frame();
  const Eigen::Index size = frame.size();
  const Matrix axes = patch.width * Matrix::Identity(size, size);
  const Vector ahead = co_await surveyor.Values(axes.colwise() + patch.base);
  const Vector behind =
      co_await surveyor.Values((-axes).colwise() + patch.base);
  const Vector along_axes =
      (ahead.array() - patch.value) + (behind.array() - patch.value);
  const Vector slope = (ahead - behind) / (2 * patch.width);
  const double error = surveyor.Error(MaxNorm(ahead), patch.base, slope);
  patch.error = std::max(patch.error, 2.5 * error);
  const Cut cut{.stencil = {patch.base, Vector::Constant(size, patch.width)},
                .slope = slope,
                .value = patch.value,
                .value_error = error,
                .slope_errors = Vector::Constant(size, error / patch.width)};
  Matrix lines(size, size + patch.lines.cols());
  lines << axes, patch.lines;
  Vector bends(lines.cols());
  bends << along_axes, patch.bends;
  // The base's rounding is in all of them alike, and would pass for a bowl.
  if (!surveyor.is_noisy() && MaxNorm(bends) <= 2 * patch.error)
    bends.setZero();
  const Matrix equal = frame.units().array().square();
  if (auto fit = FitSeparable(frame, equal, lines, bends, patch.error))
    co_return CurvatureSurvey{*fit, cut};

  // A piece of the cost that holds these points holds all between them too.
  const Vector beyond =
      co_await surveyor.Values((2 * axes).colwise() + patch.base);
  const Vector outer = (beyond - ahead).array() - (ahead.array() - patch.value);
  if (!Agree(along_axes, outer,
             {.error = 2 * patch.error, .agreement = patch.agreement},
             surveyor.is_noisy()))
    co_return std::nullopt;
  if (lines.cols() > MovingComponents(frame) + 1) {
    const Matrix each = Matrix::Identity(equal.size(), equal.size());
    if (auto fit = FitSeparable(frame, each, lines, bends, patch.error))
      co_return CurvatureSurvey{*fit, cut};
  }

  Matrix hessian = Matrix::Zero(size, size);
  if (size <= kLargestFullHessian)
    hessian = co_await MixedDifferences(surveyor, patch, ahead);
  hessian.diagonal() = along_axes;
  const double area = patch.width * patch.width;
  co_return CurvatureSurvey{
      {hessian / area,
       patch.error / area * std::sqrt(static_cast<double>(size))},
      cut};
}

// Curvature that is negative, or lost in the error, becomes 0.
void KeepConvexPart(CurvatureSurvey& survey) {
  Curvature& curvature = survey.curvature;
  const Eigen::Index size = curvature.hessian.rows();
  if (IsPositiveDefinite(curvature.hessian -
                         curvature.error * Matrix::Identity(size, size)))
    return;
  if (curvature.separable.size() > 0 &&
      MaxNorm(curvature.separable) <= curvature.error) {
    curvature.hessian.setZero();
    curvature.separable.setZero();
    return;
  }
  const Spectrum spectrum(curvature.hessian);
  curvature.separable.resize(0);
  if (spectrum.values[0] < -curvature.error)
    survey.concave_direction = spectrum.vectors.col(0);
  const Vector kept =
      (spectrum.values.array() > curvature.error).select(spectrum.values, 0);
  curvature.hessian =
      spectrum.vectors * kept.asDiagonal() * spectrum.vectors.transpose();
}

Task<std::optional<CurvatureSurvey>> SurveyOn(Surveyor& surveyor, Patch patch) {
  const std::optional<Patch> lined = co_await LayLines(surveyor, patch);
  std::optional<CurvatureSurvey> survey;
  if (lined) survey = co_await MeasureOn(surveyor, *lined);
  if (survey) KeepConvexPart(*survey);
  co_return survey;
}

}  // namespace

Task<std::optional<CurvatureSurvey>> MeasureCurvature(Surveyor& surveyor,
                                                      Vector point,
                                                      double widest) {
  const PatchSearch& search = surveyor.is_noisy() ? kNoisySearch : kExactSearch;
  double width = std::min(search.width, widest);
  double aside = search.aside * width / search.width;
  for (int attempt = 0; attempt < search.tries; ++attempt) {
    const Patch patch = co_await PlacePatch(surveyor, point, aside, width);
    const std::optional<CurvatureSurvey> survey =
        co_await SurveyOn(surveyor, patch);
    if (survey) co_return survey;
    width = patch.width / search.narrowing;
    aside = std::min(aside * search.roaming, 0.5);
  }
  co_return std::nullopt;
}

Task<std::optional<CurvatureSurvey>> MeasureCurvatureAt(Surveyor& surveyor,
                                                        Target target,
                                                        double narrowest,
                                                        double widest) {
  const PatchSearch& search = kExactSearch;
  for (double width = std::min(search.width, widest); width >= narrowest;
       width /= search.narrowing) {
    Patch patch = co_await PlacePatch(
        surveyor, target.point, search.aside * width / search.width, width);
    patch.agreement = kTargetAgreement;
    const bool reaches = co_await Reaches(surveyor, patch, target);
    std::optional<CurvatureSurvey> survey;
    if (reaches) survey = co_await SurveyOn(surveyor, patch);
    if (survey) co_return survey;
  }
  co_return std::nullopt;
}

}  // namespace nashd
