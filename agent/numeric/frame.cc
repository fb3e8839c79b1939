#include "agent/numeric/frame.h"

#include <algorithm>

#include "agent/numeric/polytope.h"
#include "agent/numeric/quadratic_program.h"

namespace nashd {
namespace {

// A set that is thinner than this counts as flat, and a row that the axes
// change by less as constant. Well above rounding, and below any tolerance.
constexpr double kThin = 1e-9;
// A component this near a bound, in its unit, is off it only by rounding.
constexpr double kOnBound = 1e-13;
// A unit is at most this many times the action, so that a generous bound does
// not coarsen the steps. Near zero, an action counts as being of size 1.
constexpr double kLargestUnit = 10;

}  // namespace

Frame::Frame(const ActionSet& set, Vector origin, Vector units)
    : set_(&set),
      origin_(std::move(origin)),
      units_(std::move(units)),
      free_(set.FreeComponents()) {
  axes_ = Matrix::Zero(set.size(), std::ssize(free_));
  for (int k = 0; k < std::ssize(free_); ++k) axes_(free_[k], k) = 1;
  if (set.sum) Flatten(units_.normalized());
  const Polytope polytope(set, origin_, units_);
  while (true) {
    const Matrix within = axes_.transpose() * polytope.normals;
    std::vector<Eigen::Index> rows;
    for (Eigen::Index k = 0; k < within.cols(); ++k) {
      if (within.col(k).norm() > kThin) rows.push_back(k);
    }
    normals_.resize(size(), std::ssize(rows));
    bounds_.resize(std::ssize(rows));
    bounded_.clear();
    cutting_constraints_.clear();
    for (int k = 0; k < std::ssize(rows); ++k) {
      const double length = within.col(rows[k]).norm();
      normals_.col(k) = within.col(rows[k]) / length;
      bounds_[k] = std::max(polytope.bounds[rows[k]], 0.0) / length;
      if (polytope.sources[rows[k]] == Polytope::kBound)
        bounded_.push_back(static_cast<int>(rows[k] / 2));
      if (polytope.sources[rows[k]] >= 0)
        cutting_constraints_.push_back(polytope.sources[rows[k]]);
    }
    if (set.constraints.empty() || size() == 0) return;
    // Rows that cannot all be tightened are equalities in disguise.
    const QuadraticProgram::Solution tightened =
        QuadraticProgram::Projection(normals_, bounds_.array() - kThin).Solve();
    if (tightened.is_feasible) return;
    Eigen::Index firmest = 0;
    tightened.multipliers.maxCoeff(&firmest);
    Flatten(polytope.normals.col(rows[firmest]));
  }
}

// A Householder reflection turns the first axis into that direction.
void Frame::Flatten(const Vector& normal) {
  Vector mirror = axes_.transpose() * normal;
  if (mirror.norm() <= kThin) return;
  flat_normals_.push_back(normal);
  mirror[0] += std::copysign(mirror.norm(), mirror[0]);
  mirror.normalize();
  const Matrix reflected = axes_ - 2 * (axes_ * mirror) * mirror.transpose();
  axes_ = reflected.rightCols(size() - 1);
  mirrors_.push_back(std::move(mirror));
}

Vector Frame::Expand(const Vector& point) const {
  Vector moves = Vector::Zero(std::ssize(free_));
  moves.tail(size()) = point;
  for (auto mirror = mirrors_.rbegin(); mirror != mirrors_.rend(); ++mirror) {
    auto part = moves.tail(mirror->size());
    part -= 2 * mirror->dot(part) * *mirror;
  }
  Vector components = Vector::Zero(set_->size());
  components(free_) = moves;
  return components;
}

Vector Frame::Contract(const Vector& components) const {
  Vector moves = components(free_);
  for (const Vector& mirror : mirrors_) {
    auto part = moves.tail(mirror.size());
    part -= 2 * mirror.dot(part) * mirror;
  }
  return moves.tail(size());
}

Vector Frame::UnitsFor(const ActionSet& set, const Action& action) {
  double largest = 1;
  for (const int j : set.FreeComponents())
    largest = std::max(largest, std::abs(action[j]));
  return (ToVector(set.max) - ToVector(set.min))
      .cwiseMin(kLargestUnit * largest);
}

std::vector<int> Frame::MovingComponents() const {
  std::vector<int> moving = bounded_;
  moving.erase(std::unique(moving.begin(), moving.end()), moving.end());
  return moving;
}

Vector Frame::PointOf(absl::Span<const double> action) const {
  const Vector offset = ToVector(action) - origin_;
  return Contract((units_.array() > 0).select(offset.cwiseQuotient(units_), 0));
}

Action Frame::ActionAt(const Vector& point) const {
  Action action = ToList(origin_ + units_.cwiseProduct(Expand(point)));
  for (int j = 0; j < set_->size(); ++j) {
    const double rounding = kOnBound * units_[j];
    if (action[j] < set_->min[j] + rounding) action[j] = set_->min[j];
    if (action[j] > set_->max[j] - rounding) action[j] = set_->max[j];
  }
  set_->Project(action);  // Only rounding can be off.
  return action;
}

Vector Frame::SlopeOf(const Vector& per_component) const {
  return Contract(units_.cwiseProduct(per_component));
}

Vector Frame::PerComponent(const Vector& slope) const {
  const Vector scaled = Expand(slope);
  return (units_.array() > 0).select(scaled.cwiseQuotient(units_), 0);
}

Vector Frame::Compliance(double stiffness) const {
  const auto moves = axes_.rowwise().squaredNorm().array() > kOnBound;
  return moves.select(units_.array().square() / stiffness, 0);
}

double Frame::Room(const Vector& point, const Vector& direction) const {
  const Vector rates = normals_.transpose() * direction;
  const Vector slack = Slack(point);
  const double least_rate = kOnBound * direction.norm();
  double room = HUGE_VAL;
  for (Eigen::Index k = 0; k < rates.size(); ++k) {
    if (rates[k] > least_rate)
      room = std::min(room, std::max(slack[k], 0.0) / rates[k]);
  }
  return room;
}

Vector Frame::Inside(const Vector& point, double& margin) const {
  const Vector slack = Slack(point);
  for (; margin > kOnBound; margin /= 2) {
    if (slack.minCoeff() >= margin) break;
    const QuadraticProgram::Solution way =
        QuadraticProgram::Projection(normals_, slack.array() - margin).Solve();
    if (way.is_feasible) return point + way.point;
  }
  return point;
}

double Frame::Extent(const Vector& direction) const {
  const Vector ranges = ToVector(set_->max) - ToVector(set_->min);
  return PerComponent(direction).cwiseAbs().dot(ranges);
}

}  // namespace nashd
