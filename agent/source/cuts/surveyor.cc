#include "agent/source/cuts/surveyor.h"

#include <algorithm>

#include "agent/numeric/samples.h"

namespace nashd {
namespace {

// Errors under noise are this many standard deviations.
constexpr double kDeviations = 3;
// Repeats lie this far apart: enough to change a solver's ripple, and too
// little to change the cost.
constexpr double kRepeatSpacing = 1e-11;

// A simulator that fails at scattered inputs mostly works this near to them.
constexpr double kStandInDistance = 4e-15;
constexpr int kMostStandIns = 5;

// Beside goes at most this many times the distance asked for.
constexpr double kFarthest = 3;

}  // namespace

Surveyor::Surveyor(Study& study, const Frame& frame, int repeats,
                   Random& random)
    : study_(study),
      frame_(frame),
      is_noisy_(study.noise().IsPresent(*study.center_cost())),
      repeats_(is_noisy_ ? repeats : 1),
      random_(random) {}

Task<Vector> Surveyor::Values(Matrix points) {
  std::vector<Action> actions;
  for (int k = 0; k < points.cols(); ++k) {
    for (int repeat = 0; repeat < repeats_; ++repeat) {
      actions.push_back(
          frame_.ActionAt(points.col(k) * (1 - repeat * kRepeatSpacing)));
    }
  }
  const Study::Costs reply = study_.Measure(std::move(actions));
  std::vector<double> costs = co_await reply;
  for (int k = 0; k < std::ssize(costs); ++k) {
    if (!IsDefined(costs[k]))
      costs[k] = co_await StandIn(points.col(k / repeats_));
  }
  co_return Matrix::Map(costs.data(), repeats_, points.cols()).colwise().mean();
}

Task<double> Surveyor::StandIn(Vector point) {
  for (int attempt = 0; attempt < kMostStandIns; ++attempt) {
    const Study::Costs reply = study_.Measure(std::vector(
        1, frame_.ActionAt(point + kStandInDistance * RandomDirection())));
    const std::vector<double> costs = co_await reply;
    if (IsDefined(costs[0])) co_return costs[0];
  }
  const Study::Retreat retreat = study_.RetreatFrom(frame_.ActionAt(point));
  co_await retreat;
  co_return kUndefined;
}

Task<double> Surveyor::Value(Vector point) {
  const Vector values = co_await Values(point);
  co_return values[0];
}

double Surveyor::Error(double value) const {
  const Noise& noise = study_.noise();
  if (!is_noisy_) return RoundingError(value, noise.ErrorFloor());
  // Repeats do not mend the digits that a backend leaves out.
  return std::max(kDeviations * noise.Deviation(value) / std::sqrt(repeats_),
                  noise.Quantum(value));
}

double Surveyor::Error(double value, const Vector& point,
                       const Vector& slope) const {
  const Vector sizes =
      frame_.origin().cwiseAbs() +
      frame_.units().cwiseProduct(frame_.Expand(point)).cwiseAbs();
  return Error(value) +
         RoundingError(frame_.PerComponent(slope).cwiseProduct(sizes).norm(),
                       0);
}

Vector Surveyor::RandomDirection() {
  Vector direction(frame_.size());
  for (double& entry : direction) entry = random_.Normal();
  return direction.normalized();
}

Vector Surveyor::Beside(const Vector& point, double distance, double margin) {
  Vector aside = point;
  for (double& entry : aside) entry += 2 * distance * (random_.Uniform() - 0.5);
  margin *= 2;
  const Vector inner = frame_.Inside(aside, margin);
  Vector offset(frame_.size());
  for (double& entry : offset) entry = margin * (random_.Uniform() - 0.5);
  const Vector way =
      inner - point + std::min(1.0, frame_.Room(inner, offset) / 2) * offset;
  // From a sharp corner, it is far to where there is that much room.
  return point + std::min(1.0, kFarthest * distance / MaxNorm(way)) * way;
}

}  // namespace nashd
