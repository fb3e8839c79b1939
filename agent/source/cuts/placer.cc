#include "agent/source/cuts/placer.h"

#include <algorithm>
#include <array>

namespace nashd {
namespace {

// A cut lies this part of the step away: near enough to show the piece that the
// step has reached.
constexpr double kDistancePerStep = 0.01;
// A plane holds however far off it was measured, and only precise ones show
// ties. So among planes, stencils are first as wide as after a step this long.
constexpr double kLeastStepIfStraight = 0.5;
// Where the curvature varies, the minimum moves on after each cut, and the cut
// must stay clear of the kinks that it follows.
constexpr double kDistancePerStepIfCurved = 0.05;
// A stencil this many times narrower than that rarely meets one of 20 kinks.
// Where rounding calls for a wider one, the lesser clearance must do.
constexpr double kSafeClearance = 100, kLeastClearance = 20;
// An inexact Hessian biases a stencil in proportion to its width.
constexpr double kNarrowerIfNotQuadratic = 10;
// Slopes aim to place the minimum to this part of the step.
constexpr double kAccuracyPerStep = 0.01;
// The width that balances rounding against bias or against distance is the root
// of the error over the stiffness. This many times that costs little.
constexpr double kBalance = 3;
// Steps below this would be lost in the rounding of a point.
constexpr double kLeastWidth = 1e-10;
// Misses first shorten the distance down to the least that rounding likes. From
// this many on they go below it.
constexpr int kMissesAtLeastDistance = 3;
// From this many on, they aim at the cuts in use.
constexpr int kMissesAtRandom = 3;
// From this many on, they go this far along the kinks.
constexpr int kMissesBeside = 8;
constexpr double kAlongKinks = 1e-3;
// A normal that leaves the span of the others by less is within it.
constexpr double kNewNormal = 1e-6;
// A cut is moved at most to this part of its distance, since its stencil has to
// shrink as much to stay on its piece.
constexpr double kLeastPart = 0.1;
// A base is within three distances of its point, and the minimum may be off by
// about one more.
constexpr double kNeighbourhood = 5;

// A stencil may be squeezed to this part of the width that rounding likes, and
// looks no farther than this for more room.
constexpr double kMostSqueeze = 30, kFarthestForRoom = 1e-3;

// A pinpoint lies this part of the way along which the stiffness would make up
// the shortfall, but no farther than this. Its slope only has to tell the
// piece, so it is this many times narrower than that.
constexpr double kPinpointPart = 0.1, kFarthestPinpoint = 1e-4,
                 kPinpointClearance = 1e3;
// The cost must still change by this many errors across it, and the shortfall
// be this many.
constexpr double kErrorsPerPinpoint = 100, kErrorsPerShortfall = 1e4;
// A stencil this many times narrower than the first try's is rough.
constexpr double kRoughness = 8;
// A deep stencil lies no farther than this from its cut.
constexpr double kMostDepth = 0.05;

// Two slopes that differ by this many errors are those of two pieces.
constexpr double kLeastJump = 3;
// Under noise: by how many errors the pieces may part across a stencil, and how
// many such radii its base is displaced.
constexpr double kParting = 30, kNoisyClearance = 10;
// The longest step along the kinks. Farther away there tend to be others.
constexpr double kWidestAlongKinks = 0.05;
// By which that shrinks after a straddle, or after this many misses.
constexpr double kNarrowing = 6;
constexpr int kMissesPerNarrowing = 3;
// A base is displaced as if no radius were more than this many narrow widths,
// or it would pass the kinks that the model does not know yet.
constexpr double kLongestRadius = 10;
// A rough stencil must stay on the piece that the model lacks, so across it the
// pieces part by far less than the shortfall; but within these parts of what is
// usual, since it must still show a slope.
constexpr double kShortfallPerParting = 20, kLeastRoughness = 1.0 / 3,
                 kMostRoughness = 10;
// Chance has this share in the way to the base, so that tries differ.
constexpr double kRandomShare = 0.3;

}  // namespace

bool Placer::NeedsEllipsoid() const {
  return surveyor_.is_noisy() && learning_.has_kinks;
}

bool Placer::IsAmongPlanes() const {
  return learning_.model.IsPolyhedral() && !surveyor_.is_noisy();
}

Placer::Size Placer::SizeFor(double value, double step) const {
  if (surveyor_.is_noisy()) {
    const double width = learning_.survey->width;
    return {width, surveyor_.frame().is_box() ? 0 : width / 4};
  }
  const double distance =
      (learning_.model.focus && learning_.has_kinks ? kDistancePerStepIfCurved
                                                    : kDistancePerStep) *
      step;
  const double safe = distance / kSafeClearance /
                      (learning_.model.focus ? kNarrowerIfNotQuadratic : 1);
  // A stencil's width, times the error that it leaves in the minimum.
  const double rounding = 2 * surveyor_.Error(value) / learning_.stiffness;
  if (learning_.has_kinks) {
    const double width = std::max(
        {safe, kLeastWidth, kBalance * std::sqrt(rounding / kLeastClearance)});
    return {width, std::max(distance, kLeastClearance * width)};
  }
  const double needed =
      rounding / std::max(kAccuracyPerStep * step, resolution_);
  const double width = std::max(
      {safe, kLeastWidth, std::min(needed, kBalance * std::sqrt(rounding))});
  return {width, std::max(distance, width)};
}

double Placer::NarrowWidth(double value) const {
  double steepest = learning_.stiffness;
  for (const Cut& cut : learning_.model.cuts) {
    if (cut.idle_solves == 0) steepest = std::max(steepest, MaxNorm(cut.slope));
  }
  return std::min(kParting * surveyor_.Error(value) / steepest,
                  kWidestAlongKinks);
}

double Placer::Neighbourhood(double value) const {
  if (!surveyor_.is_noisy()) return kNeighbourhood * SizeFor(value, 0).distance;
  return kNoisyClearance * NarrowWidth(value);
}

KinkEllipsoid Placer::EllipsoidAt(const Vector& point, double value,
                                  int straddles) const {
  const double widest = std::max(
      NarrowWidth(value), kWidestAlongKinks / std::pow(kNarrowing, straddles));
  return {learning_.model, point, kParting * surveyor_.Error(value), widest};
}

Stencil Placer::Fit(const KinkEllipsoid& ellipsoid, const Vector& point,
                    double value) {
  double margin = NarrowWidth(value);
  return ellipsoid.StencilNear(point, surveyor_.frame().Inside(point, margin));
}

Stencil Placer::Rough(const Vector& point, double value, double shortfall) {
  const double usual = kParting * surveyor_.Error(value);
  const double parting =
      std::clamp(shortfall / kShortfallPerParting, kLeastRoughness * usual,
                 kMostRoughness * usual);
  const KinkEllipsoid ellipsoid(
      learning_.model, point, parting,
      kLongestRadius * NarrowWidth(value) * parting / usual);
  return Fit(ellipsoid, point, value);
}

Stencil Placer::BesideInNoise(const Vector& point, double value,
                              Setbacks setbacks, const Vector& rough_slope) {
  const KinkEllipsoid ellipsoid = EllipsoidAt(
      point, value, setbacks.straddles + setbacks.misses / kMissesPerNarrowing);
  const double longest = kLongestRadius * NarrowWidth(value);
  Vector direction = surveyor_.RandomDirection();
  if (rough_slope.size() > 0) {
    // The missing piece is highest where it rises above those in use.
    Vector known = Vector::Zero(point.size());
    int count = 0;
    for (const Cut& cut : learning_.model.cuts) {
      if (cut.idle_solves > 0) continue;
      known += learning_.model.SlopeAt(cut, point);
      ++count;
    }
    const Vector rates =
        ellipsoid.Rates(rough_slope - known / std::max(count, 1), longest);
    direction = (kRandomShare * direction + rates.normalized()).normalized();
  }
  const Vector radii = direction * kNoisyClearance *
                       std::sqrt(static_cast<double>(point.size()));
  return Fit(ellipsoid, point + ellipsoid.Way(radii, longest), value);
}

Stencil Placer::Beside(const Vector& point, double value, double step,
                       Setbacks setbacks, const Vector& rough_slope) {
  if (NeedsEllipsoid())
    return BesideInNoise(point, value, setbacks, rough_slope);
  if (setbacks.misses >= kMissesBeside)
    return AlongKinks(point, SizeFor(value, 0).width);
  if (learning_.model.IsPolyhedral())
    step = std::max(step, kLeastStepIfStraight);
  Size size = SizeFor(value, std::ldexp(step, -2 * setbacks.misses));
  const int halvings = std::max(setbacks.misses - kMissesAtLeastDistance, 0);
  size = {std::ldexp(size.width, -halvings),
          std::ldexp(size.distance, -halvings)};
  // The first straddle only shows that there are kinks.
  if (setbacks.straddles > 1)
    size.width /= setbacks.straddles * setbacks.straddles;
  if (size.distance == 0)
    return Stencil::Around(point, size.width, surveyor_.frame());
  // The piece that is wanted may border on just one of those in use, in a wedge
  // that random tries miss.
  if (setbacks.misses >= kMissesAtRandom) {
    std::vector<Vector> ways;
    for (const Cut& cut : learning_.model.cuts) {
      if (cut.idle_solves == 0) ways.emplace_back(cut.point() - point);
    }
    if (ways.size() > 1) {
      const Vector& way = ways[setbacks.misses % ways.size()];
      const double part = size.distance / std::max(MaxNorm(way), size.distance);
      return Stencil::Around(point + part * way, size.width, surveyor_.frame());
    }
  }
  // Moving away from the bounds always moves to the same side of some kinks,
  // and staying on them stays on others. So tries take turns.
  const bool hugs_bounds = (setbacks.misses + setbacks.straddles) % 2 == 1;
  const double margin = hugs_bounds ? 1.5 * size.width : size.distance;
  // In a sharp corner of the set, room for a stencil is only found farther off.
  for (double distance = size.distance;; distance *= 4) {
    Stencil stencil = Stencil::Around(surveyor_.Beside(point, distance, margin),
                                      size.width, surveyor_.frame());
    const double least =
        std::min(size.width, SizeFor(value, 0).width) / kMostSqueeze;
    if (stencil.Narrowest() >= least || !(distance <= kFarthestForRoom))
      return stencil;
  }
}

// Between two kinks that are all but parallel lies a thin wedge, which widens
// along them.
Stencil Placer::AlongKinks(const Vector& point, double width) {
  const CostModel& model = learning_.model;
  const Frame& frame = model.frame();
  Matrix open = Matrix::Identity(frame.size(), frame.size());
  const auto close = [&](const Vector& normal) {
    const Vector rest = open * normal;
    if (rest.norm() > kNewNormal * normal.norm())
      open -= rest.normalized() * rest.normalized().transpose();
  };
  std::optional<Vector> first;
  for (const Cut& cut : model.cuts) {
    if (cut.idle_solves > 0) continue;
    if (!first) first = model.SlopeAt(cut, point);
    close(model.SlopeAt(cut, point) - *first);
  }
  const Vector slack = frame.Slack(point);
  for (int row = 0; row < slack.size(); ++row) {
    if (slack[row] < kAlongKinks) close(frame.normals().col(row));
  }
  double margin = 1.5 * width;
  const Vector way = kAlongKinks * open * surveyor_.RandomDirection();
  return Stencil::Around(frame.Inside(point + way, margin), width, frame);
}

// The region of a piece is convex, so all the way to `point` is in it.
Stencil Placer::Toward(const Vector& point, const Cut& cut, int straddles) {
  const Vector way = cut.point() - point;
  if (NeedsEllipsoid()) {
    const KinkEllipsoid ellipsoid = EllipsoidAt(point, cut.value, straddles);
    const double clear =
        2 * kNoisyClearance * std::sqrt(static_cast<double>(point.size()));
    return Fit(ellipsoid,
               point + std::min(1.0, clear / ellipsoid.Length(way)) * way,
               cut.value);
  }
  const Size least = SizeFor(cut.value, 0);
  const double part =
      std::clamp(3 * least.distance / std::max(MaxNorm(way), kLeastWidth),
                 kLeastPart, 1.0);
  const double width = MaxNorm(cut.stencil.steps);
  // From as good as the old stencil to surely within the piece's region.
  const std::array widths = {std::max(width, least.width),
                             std::max(part * width, least.width / 4),
                             part * width / 4};
  return Stencil::Around(point + part * way, widths[std::min(straddles, 2)],
                         surveyor_.frame());
}

std::optional<Stencil> Placer::Pinpoint(const Vector& point, double value,
                                        double shortfall, int retries) {
  const double error = surveyor_.Error(value), stiffness = learning_.stiffness;
  if (shortfall < kErrorsPerShortfall * error) return std::nullopt;
  const double least = kErrorsPerPinpoint * error / stiffness;
  const double first =
      std::min(kPinpointPart * shortfall / stiffness, kFarthestPinpoint);
  const double distance =
      std::max(std::ldexp(first, -retries), kLeastClearance / 2 * least);
  return Stencil::Around(surveyor_.Beside(point, distance, distance),
                         std::max(least, distance / kPinpointClearance),
                         surveyor_.frame());
}

bool Placer::IsRough(const Cut& cut) const {
  return kRoughness * cut.stencil.Narrowest() <
         SizeFor(cut.value, kLeastStepIfStraight).width;
}

// The region also ends at kinks that the model does not know. Moving against
// another piece's jump leads away from each of the kinks that make up that
// jump, so a random blend of such moves mostly clears those too.
std::optional<Stencil> Placer::Deep(const Cut& cut, double width,
                                    double depth) {
  const CostModel& model = learning_.model;
  const Eigen::Index faces = model.frame().normals().cols();
  Matrix normals = model.frame().normals();
  Vector slack = model.frame().Slack(cut.point());
  normals.conservativeResize(Eigen::NoChange, faces + std::ssize(model.cuts));
  slack.conservativeResize(normals.cols());
  Eigen::Index rows = faces;
  Vector inwards = Vector::Zero(cut.slope.size());
  for (const Cut& other : model.cuts) {
    const Vector jump = other.slope - cut.slope;
    // What the errors explain is no kink.
    if (jump.norm() <=
        kLeastJump * (other.slope_errors + cut.slope_errors).norm())
      continue;
    normals.col(rows) = jump.normalized();
    inwards -= std::pow(surveyor_.RandomPart(), 2) * normals.col(rows);
    slack[rows++] = (cut.value - other.PlaneAt(cut.point())) / jump.norm();
  }
  normals.conservativeResize(Eigen::NoChange, rows);
  slack.conservativeResize(rows);
  if (!inwards.isZero(0))
    inwards *= std::min(depth, kMostDepth) / MaxNorm(inwards);
  slack -= normals.transpose() * inwards;
  for (; width > cut.stencil.Narrowest(); width /= 2) {
    const QuadraticProgram::Solution way =
        QuadraticProgram::Projection(normals, slack.array() - 2 * width)
            .Solve();
    // Rows that all but contradict each other can throw it far out of the set.
    if (way.is_feasible &&
        (slack - normals.transpose() * way.point).minCoeff() >= width)
      return Stencil{cut.point() + inwards + way.point,
                     Vector::Constant(way.point.size(), width)};
  }
  return std::nullopt;
}

}  // namespace nashd
