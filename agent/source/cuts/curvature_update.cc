#include "agent/source/cuts/curvature_update.h"

#include <algorithm>

namespace nashd {
namespace {

// Curvatures count as equal within this part. A smaller error slows nothing.
constexpr double kAgreement = 0.01;
// An update is checked along this distance: far enough for several digits even
// beside the narrowest stencil, and mostly short of the next kink.
constexpr double kUpdateDistance = 3e-4;
// A minimum under a steep soft limit lies nearer than that to where it sets in.
constexpr double kShortUpdateDistance = 2e-5;
// Three estimates along it that differ by less than this part of the model's
// error cannot all come from a kink.
constexpr double kUpdateAgreement = 0.03;

// Makes `hessian * direction` equal `column`. The symmetric rank-one update
// learns a penalty that sets in or ends from a single pair. BFGS stands in
// where that is unstable, or would make the Hessian indefinite.
void UpdateAlong(const Vector& direction, const Vector& column,
                 Matrix& hessian) {
  constexpr double kLeastCosine = 0.02, kMostRegained = 2;
  const Vector before = hessian * direction, change = column - before;
  if (std::abs(change.dot(direction)) > kLeastCosine * change.norm()) {
    const Matrix updated =
        hessian + change * change.transpose() / change.dot(direction);
    if (change.dot(direction) > 0 || Spectrum(updated).values[0] >= 0) {
      hessian = updated;
      return;
    }
  }
  double removed = 0;
  if (before.dot(direction) > 1e-6 * before.norm()) {
    hessian -= before * before.transpose() / before.dot(direction);
    removed = before.squaredNorm() / before.dot(direction);
  }
  // A direction that is all but level may not bring much new curvature, but it
  // must put back what it confirms.
  const double most_added =
      std::max(column.norm() / kLeastCosine, kMostRegained * removed);
  if (column.squaredNorm() < most_added * column.dot(direction))
    hessian += column * column.transpose() / column.dot(direction);
}

enum class Update { kDone, kNothingToLearn, kNoParabola };

Task<Update> UpdateWithin(Surveyor& surveyor, const Cut& cut, Vector direction,
                          double wanted, Curvature& curvature) {
  const Frame& frame = surveyor.frame();
  const double distance = std::min(std::max(wanted, MaxNorm(cut.stencil.steps)),
                                   frame.Room(cut.point(), direction) / 2);
  const double expected = direction.dot(curvature.hessian * direction);
  const double error = 16 * cut.value_error / (distance * distance);
  if (!(error < std::max(expected, cut.slope.norm())))
    co_return Update::kNothingToLearn;

  const Vector way = distance * direction;
  Matrix points(frame.size(), 2);
  points << cut.point() + way / 2, cut.point() + way;
  const Vector values = co_await surveyor.Values(points);
  const double found = 4 * ((values[1] - values[0]) - (values[0] - cut.value)) /
                       (distance * distance);
  const double surprise = std::abs(found - expected);
  const double allowed = kUpdateAgreement * surprise;
  const double from_slope =
      2 * ((values[1] - cut.value) / distance - cut.slope.dot(direction)) /
      distance;
  if (surprise < kAgreement * std::max(found, expected) || error > allowed)
    co_return Update::kNothingToLearn;
  if (std::abs(from_slope - found) >
      allowed + 2 * cut.ErrorAlong(direction) / distance)
    co_return Update::kNoParabola;

  // Several kinks can pass for a parabola at three points, but not at four.
  const double quarter = co_await surveyor.Value(cut.point() + way / 4);
  const double nearer = 16 * ((values[0] - quarter) - (quarter - cut.value)) /
                        (distance * distance);
  if (std::abs(nearer - found) > allowed + 4 * error)
    co_return Update::kNoParabola;

  const Stencil stencil =
      Stencil::Around(cut.point() + way, MaxNorm(cut.stencil.steps), frame);
  const Vector beyond = co_await surveyor.Values(stencil.Points());
  const Vector column =
      (stencil.Slope(beyond, curvature.hessian) - cut.slope) / distance;
  if (std::abs(column.dot(direction) - found) > allowed)
    co_return Update::kNoParabola;
  UpdateAlong(direction, column, curvature.hessian);
  curvature.separable.resize(0);
  co_return Update::kDone;
}

}  // namespace

Task<bool> UpdateCurvature(Surveyor& surveyor, const Cut& cut, Vector direction,
                           bool varies, Curvature& curvature) {
  const Frame& frame = surveyor.frame();
  if (frame.Room(cut.point(), direction) < frame.Room(cut.point(), -direction))
    direction = -direction;
  Update update = co_await UpdateWithin(surveyor, cut, direction,
                                        kUpdateDistance, curvature);
  if (update == Update::kNoParabola && varies &&
      MaxNorm(cut.stencil.steps) < kUpdateDistance) {
    update = co_await UpdateWithin(surveyor, cut, direction,
                                   kShortUpdateDistance, curvature);
  }
  co_return update == Update::kDone;
}

}  // namespace nashd
