#include "agent/verify/model_proof.h"

#include <algorithm>

#include "agent/verify/gain_bound.h"
#include "agent/verify/overview.h"
#include "agent/verify/penalty_rim.h"

namespace nashd {
namespace {

// A model from nothing takes about ten cuts a coordinate. Under noise it never
// becomes exact, and a few cuts show the gain.
constexpr int kCutsPerCoordinate = 15, kLeastCuts = 20, kNoisyCuts = 4;
// A bound that is too loose is tried again, with wider cuts or else without
// its weakest cut.
constexpr int kMostAttempts = 6;
// The cuts' errors may be this part of the tolerance. The bound takes several
// times as much.
constexpr double kErrorShare = 0.1;
// Curvature this small beside the slopes leaves a cost straight.
constexpr double kStraight = 0.01;

// Where many planes meet, the few that the minimum rests on show far less of a
// rise than there is.
constexpr double kRiseAmongPlanes = 1e3;

// At the usual tolerance, this part of a slope leaves a stake just above what
// the clearing can tell from a tie.
constexpr double kTiedPart = 0.1;

// The action that is `reach` along `direction` from `point`, or against it, as
// far as the set has room.
Action Along(const Vector& direction, double reach, const Vector& point,
             const Frame& frame) {
  const double ahead = frame.Room(point, direction),
               behind = frame.Room(point, -direction);
  return frame.ActionAt(point + (ahead >= behind ? std::min(reach, ahead)
                                                 : -std::min(reach, behind)) *
                                    direction);
}

// A single plane hides no valley, and prices that all but tie, or a generous
// range, would ask for more digits than a sum has. The slope of a level one is
// only rounding.
double YardstickFor(const CostModel& model, const Overview& overview,
                    const GainBound& beyond) {
  const Chords& chords = overview.chords;
  if (!model.IsPolyhedral()) return beyond.spread;
  if (overview.is_plane && model.cuts.size() == 1) {
    const Cut& plane = model.cuts[0];
    return std::max(chords.spread,
                    plane.IsLevel() ? 0 : model.frame().Extent(plane.slope));
  }
  return std::min(chords.spread, kRiseAmongPlanes * beyond.spread);
}

// From the center to `reply`, beyond its errors and relative to the scale.
double Distance(const Study& study, const Action& reply, const Vector& errors,
                const Scale& scale) {
  double distance = 0;
  for (const int j : study.set().FreeComponents()) {
    const double here = study.center()[j];
    distance = std::max(distance, (std::abs(reply[j] - here) - errors[j]) /
                                      scale.Of(here, study.set().range(j)));
  }
  return distance;
}

// A player that is all but indifferent replies from far away for next to
// nothing. This is the part of such a way that counts as a distance.
double Firmness(const Learning& learning, const Vector& way, double gain) {
  const double if_curved = kStraight *
                           std::max(learning.stiffness, learning.largest_tilt) *
                           way.squaredNorm() / 2;
  return gain < if_curved ? gain / if_curved : 1;
}

// The steps of ModelProof::Establish, for a prepared bundle and an overview.
class Prover {
 public:
  // All must outlive this object.
  Prover(Study& study, Knowledge& knowledge, Bundle& bundle,
         const ModelProof::Options& options, const Overview& overview,
         ModelProof& proof)
      : study_(study),
        knowledge_(knowledge),
        model_(knowledge.learning->model),
        bundle_(bundle),
        options_(options),
        proof_(proof),
        finding_(proof.finding),
        overview_(overview),
        is_noisy_(study.noise().IsPresent(*study.center_cost())) {}

  // Refines the model until it gives a bound that is tight enough.
  Task<> Bound();

 private:
  const Frame& frame() const { return model_.frame(); }
  const Chords& chords() const { return overview_.chords; }
  double tolerance() const { return options_.bundle.tolerance; }
  double LargestError() const {
    return kErrorShare * tolerance() * finding_.spread;
  }
  bool MayTie(const GainBound& beyond) const {
    return !is_noisy_ && (model_.IsPolyhedral() || beyond.is_level);
  }

  void TakeOverview();
  void TakeGain(const Bundle::Reply& reply);
  void TakeReply(const Bundle::Reply& reply);
  // Returns what the bound will be judged against.
  double TakeYardstick(const Bundle::Reply& reply, const GainBound& beyond);
  // Returns whether a better model would make it tighter to any purpose.
  bool TakeBound(const Bundle::Reply& reply, const GainBound& beyond);

  Study& study_;
  Knowledge& knowledge_;
  CostModel& model_;
  Bundle& bundle_;
  const ModelProof::Options& options_;
  ModelProof& proof_;
  Finding& finding_;
  const Overview& overview_;
  bool is_noisy_;
};

void Prover::TakeOverview() {
  const double center_cost = *study_.center_cost();
  finding_.spread = chords().spread;
  finding_.is_convex = chords().look_convex;
  for (const auto& [action, sample] : chords().samples) {
    const double gain = center_cost - sample.value +
                        options_.bundle.prices.dot(ToVector(study_.center()) -
                                                   ToVector(action));
    if (gain - 2 * sample.error > finding_.gain)
      std::tie(finding_.gain, proof_.best_action) = std::pair(gain, action);
  }
  proof_.is_plane = overview_.is_plane;
  proof_.flat_lines = overview_.lines_to_search;
}

Task<> Prover::Bound() {
  TakeOverview();
  const auto size = static_cast<int>(frame().size());
  Bundle::Goal goal{.most_cuts = is_noisy_ ? kNoisyCuts
                                 : !finding_.is_convex
                                     ? kLeastCuts
                                     : kLeastCuts + kCutsPerCoordinate * size,
                    .is_for_proof = true};
  for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
    goal.largest_error = LargestError();
    const Bundle::Reply reply = co_await bundle_.Refine(goal);
    TakeReply(reply);
    if (!finding_.is_convex) co_return;
    if (!is_noisy_) {
      const bool is_flattened =
          co_await FlattenAtRims(bundle_.surveyor(), chords(), reply, model_);
      if (is_flattened) continue;
    }
    if (!reply.is_right) co_return;

    const GainBound beyond(model_, reply, bundle_.price(), overview_.reach,
                           chords().spread);
    const bool is_too_loose = TakeBound(reply, beyond);
    if (MayTie(beyond) && beyond.if_convex > proof_.LeastGain()) {
      const Bundle::Reply farther =
          co_await bundle_.Venture(proof_.LeastGain());
      TakeGain(farther);
    }
    if (!is_too_loose) co_return;
    co_await bundle_.AnchorNearby();
    // Cuts around a focus are narrow, and a slight curvature does little more
    // against their errors than none.
    if (MayTie(beyond) || (model_.focus && !is_noisy_)) {
      const bool is_widened = co_await bundle_.Widen();
      if (is_widened) continue;
    }
    // A lost piece is dear to find again, and a finer aim may do without that.
    if (LargestError() < goal.largest_error / 2) continue;
    model_.cuts.erase(model_.cuts.begin() + beyond.weakest_cut);
  }
}

void Prover::TakeGain(const Bundle::Reply& reply) {
  if (reply.gain <= finding_.gain) return;
  finding_.gain = reply.gain;
  proof_.best_action = frame().ActionAt(reply.best);
}

void Prover::TakeReply(const Bundle::Reply& reply) {
  finding_.bound.reset();
  TakeGain(reply);
  finding_.uncertainty = 2 * reply.error;
  finding_.distance =
      Distance(study_, frame().ActionAt(reply.minimum.point),
               bundle_.ErrorsOf(reply), options_.scale) *
      Firmness(*knowledge_.learning,
               reply.minimum.point - frame().PointOf(study_.center()),
               std::max(reply.gain - finding_.uncertainty, 0.0));
  finding_.is_convex =
      finding_.is_convex && !bundle_.has_seen_concavity() &&
      std::ranges::none_of(chords().samples, [&](const auto& seen) {
        return model_.ContradictsConvexity(
            frame().PointOf(seen.first), seen.second.value, seen.second.error);
      });
}

double Prover::TakeYardstick(const Bundle::Reply& reply,
                             const GainBound& beyond) {
  finding_.is_level = beyond.is_level && !is_noisy_;
  finding_.spread =
      is_noisy_ ? beyond.spread : YardstickFor(model_, overview_, beyond);
  proof_.softest_action =
      Along(beyond.softest, overview_.reach, reply.minimum.point, frame());
  proof_.ties = {};
  if (MayTie(beyond)) {
    // A prohibitive price would raise the one, and a constant the other.
    const double stake =
        kTiedPart * std::min(beyond.slope, std::abs(*study_.center_cost()));
    proof_.ties = {
        .kink_error = std::max(beyond.value_error, reply.tolerated_error),
        .stake = stake,
        .gain = tolerance() * stake};
  }
  return std::max(proof_.ties.stake,
                  options_.stake > 0
                      ? std::clamp(options_.stake,
                                   proof_.Judged(study_, options_.scale).spread,
                                   finding_.spread)
                      : finding_.spread);
}

bool Prover::TakeBound(const Bundle::Reply& reply, const GainBound& beyond) {
  const double yardstick = TakeYardstick(reply, beyond);
  // Nothing stops the error of each of a plane's slopes short of the far
  // corner.
  const auto size = static_cast<double>(frame().size());
  finding_.bound_terms =
      proof_.is_plane && model_.cuts.size() == 1 ? size * std::sqrt(size) : 1;
  const double allowed =
      tolerance() * yardstick + (is_noisy_ ? 0 : finding_.RoundingInBound());
  const double to_minimum =
      bundle_.center_value() - reply.value + 2 * reply.error +
      bundle_.price().dot(frame().PointOf(study_.center()) -
                          reply.minimum.point);
  // A center that takes up more than half is better moved by another sweep.
  const double room = allowed - std::clamp(to_minimum, 0.0, allowed / 2);
  // Curvature may only be relied on right beside the minimum.
  const double beyond_minimum =
      beyond.if_curved <= room && to_minimum + beyond.if_convex > allowed
          ? beyond.if_curved
          : beyond.if_convex;
  const double bound = to_minimum + beyond_minimum;
  if (finding_.gain <= bound + finding_.uncertainty)
    finding_.bound = std::max(bound, finding_.gain);
  if (finding_.bound && (beyond_minimum <= room || bound <= allowed))
    return false;
  return !is_noisy_ && to_minimum <= allowed &&
         yardstick > 2 * finding_.uncertainty;
}

}  // namespace

Task<> ModelProof::Establish(Study& study, Knowledge& knowledge,
                             Options options, Random& random) {
  finding.bound.reset();
  Bundle bundle(study, knowledge, options.bundle, random);
  const bool can_move = co_await bundle.Prepare();
  if (!can_move) {
    finding.bound = 0;
    co_return;
  }
  const Overview overview = co_await LookAlongChords(
      study, *knowledge.learning, options.scale, options.bundle.prices, random);
  Prover prover(study, knowledge, bundle, options, overview, *this);
  co_await prover.Bound();
}

Finding ModelProof::Judged(const Study& study, const Scale& scale) const {
  Finding judged = finding;
  if (finding.gain <= LeastGain()) return judged;
  const double part =
      MaxNorm(ToVector(best_action) - ToVector(study.center())) /
      SizeOf(study.center(), study.set(), scale);
  judged.spread =
      std::min(finding.spread, finding.gain / std::min(part * part, 1.0));
  return judged;
}

}  // namespace nashd
