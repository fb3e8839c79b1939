#include "agent/source/cuts/fencing.h"

#include <algorithm>

#include "agent/source/cuts/surveyor.h"

namespace nashd {
namespace {

// Distances are in the frame's units. An edge is located to the first, and a
// fence stands the second before it, to allow for the error of its direction.
constexpr double kEdgeResolution = 1e-13, kFenceMargin = 3e-9;
// Its witnesses stand this far to either side.
constexpr double kWitnessDistance = 3 * kFenceMargin;
// Each takes about 40 measurements a coordinate, and the model with it.
constexpr int kMostFencesPerStudy = 4;
constexpr size_t kSpareFences = 4;
// For a point well inside: how many are tried at each distance from the center.
constexpr int kInnerTries = 8;
// The edge is crossed along parallel ways that are this many times longer than
// they are apart, so it is found unless they all but run along it.
constexpr double kLengthPerSpacing = 30;

class Fencer {
 public:
  Fencer(Study& study, Random& random)
      : study_(study),
        frame_(study.set(), ToVector(study.center()),
               Frame::UnitsFor(study.set(), study.center())),
        surveyor_(study, frame_, 1, random) {}

  // None if it finds no edge that has the center on its near side.
  Task<std::vector<Fence>> Before(Action obstacle) {
    std::vector<Fence> fences;
    const std::optional<Vector> inner = co_await InnerPoint();
    if (!inner) co_return fences;
    const Vector outer = frame_.PointOf(obstacle), way = outer - *inner;
    const Vector parts = co_await Crossings(*inner, way);
    const Vector edge = *inner + parts[0] * way;
    const Vector slack = frame_.Slack(edge);
    if (slack.minCoeff() > kFenceMargin) {
      const std::optional<Vector> normal =
          co_await NormalAt(edge, way.normalized(), slack.minCoeff());
      if (normal) Raise(*normal, edge, *normal, fences);
      co_return fences;
    }
    // As with a logarithm, the cost is undefined only on the set's boundary.
    for (int row = 0; row < slack.size(); ++row) {
      if (slack[row] <= kFenceMargin)
        Raise(frame_.normals().col(row), edge, way.normalized(), fences);
    }
    co_return fences;
  }

 private:
  Task<std::vector<double>> Costs(Matrix points) {
    std::vector<Action> actions;
    actions.reserve(points.cols());
    for (int k = 0; k < points.cols(); ++k)
      actions.push_back(frame_.ActionAt(points.col(k)));
    const Study::Costs reply = study_.Measure(std::move(actions));
    const std::vector<double> costs = co_await reply;
    co_return costs;
  }

  // Clear of the set's boundary, and with a defined cost.
  Task<std::optional<Vector>> InnerPoint() {
    const Vector center = Vector::Zero(frame_.size());
    for (int digits = 1; digits <= 4; ++digits) {
      const double distance = std::pow(0.1, digits);
      Matrix points(frame_.size(), kInnerTries);
      for (int k = 0; k < kInnerTries; ++k)
        points.col(k) = surveyor_.Beside(center, distance, distance / 10);
      const std::vector<double> costs = co_await Costs(points);
      std::vector<int> defined;
      for (int k = 0; k < kInnerTries; ++k) {
        if (IsDefined(costs[k])) defined.push_back(k);
      }
      if (defined.empty()) continue;
      const Vector mean = points(Eigen::all, defined).rowwise().mean();
      const std::vector<double> at_mean = co_await Costs(mean);
      co_return IsDefined(at_mean[0]) ? mean : Vector(points.col(defined[0]));
    }
    co_return std::nullopt;
  }

  // For each start: the part of `way` at which the cost is last defined.
  Task<Vector> Crossings(Matrix starts, Vector way) {
    Vector parts = Vector::Zero(starts.cols());
    for (int halving = 1; std::ldexp(way.norm(), -halving) > kEdgeResolution;
         ++halving) {
      const Vector tried = parts.array() + std::ldexp(1, -halving);
      const std::vector<double> costs =
          co_await Costs(starts + way * tried.transpose());
      for (int k = 0; k < parts.size(); ++k) {
        if (IsDefined(costs[k])) parts[k] = tried[k];
      }
    }
    co_return parts;
  }

  // `across` leads over the edge, and the set has `room` around it.
  Task<std::optional<Vector>> NormalAt(Vector edge, Vector across,
                                       double room) {
    const double length = std::min(room, 0.1),
                 spacing = length / kLengthPerSpacing;
    const Matrix starts =
        (spacing * Matrix::Identity(edge.size(), edge.size())).colwise() +
        Vector(edge - length / 2 * across);
    const Vector parts = co_await Crossings(starts, length * across);
    const Vector normal = (0.5 - parts.array()) * length / spacing;
    // This fails for scattered points, which have no edge.
    if (!(std::abs(normal.dot(across) - 1) < 0.1)) co_return std::nullopt;
    co_return normal.normalized();
  }

  void Raise(const Vector& normal, const Vector& edge, const Vector& across,
             std::vector<Fence>& fences) const {
    // The center is the frame's origin, and must stay inside.
    const double distance = normal.dot(edge);
    if (distance < -kFenceMargin) return;
    const Vector weights = frame_.PerComponent(normal);
    fences.push_back(
        {{ToList(weights), weights.dot(frame_.origin()) +
                               std::max(distance - kFenceMargin, 0.0)},
         frame_.ActionAt(edge - kWitnessDistance * across),
         frame_.ActionAt(edge + kWitnessDistance * across)});
  }

  Study& study_;
  Frame frame_;
  Surveyor surveyor_;
};

// An edge may move with the others' actions.
Task<> DropOutdatedFences(Study& study, Knowledge& knowledge) {
  std::vector<Fence> fences = knowledge.fences();
  if (fences.empty()) co_return;
  std::vector<Action> witnesses;
  for (const Fence& fence : fences)
    witnesses.insert(witnesses.end(), {fence.inside, fence.outside});
  const Study::Costs reply = study.Measure(std::move(witnesses));
  const std::vector<double> costs = co_await reply;
  std::vector<Fence> kept;
  for (size_t k = 0; k < fences.size(); ++k) {
    ActionSet fenced = study.set();
    fenced.constraints.push_back(fences[k].row);
    if (IsDefined(costs[2 * k]) && !IsDefined(costs[2 * k + 1]) &&
        fenced.Contains(study.center())) {
      kept.push_back(fences[k]);
    }
  }
  if (kept.size() < fences.size()) knowledge.SetFences(std::move(kept));
}

}  // namespace

Task<bool> WithinFences(Study& study, Knowledge& knowledge, Random& random,
                        std::function<Task<>()> work) {
  co_await DropOutdatedFences(study, knowledge);
  for (int raised = 0;; ++raised) {
    const std::optional<Action> obstacle = co_await study.Try(work());
    if (!obstacle) co_return true;
    if (raised == kMostFencesPerStudy) break;
    Fencer fencer(study, random);
    std::vector<Fence> fences = co_await fencer.Before(*obstacle);
    if (fences.empty()) break;
    fences.insert(fences.end(), knowledge.fences().begin(),
                  knowledge.fences().end());
    fences.resize(
        std::min(fences.size(), 2 * study.center().size() + kSpareFences));
    knowledge.SetFences(std::move(fences));
  }
  knowledge.Reset(study.center());
  knowledge.learning->stiffness = 1;
  co_return false;
}

}  // namespace nashd
