#include "agent/verify/model_proof.h"

#include <algorithm>

#include "agent/verify/chords.h"
#include "agent/verify/gain_bound.h"
#include "agent/verify/penalty_rim.h"
#include "agent/verify/search_lines.h"

namespace nashd {
namespace {

// Inner points of all the components' chords together, and of each at least. A
// short vector can afford to be sampled as finely as a scalar.
constexpr int kChordPoints = 32, kLeastChordPoints = 2;
constexpr int kMostRandomChords = 9;
// A sample within this many errors of a plane is on it.
constexpr double kErrorsOffPlane = 3;
constexpr int kMostTiesSearched = 3;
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

// An action of this part of its size is 0 but for the errors of the slopes.
constexpr double kRest = 1e-7;
constexpr double kUsualPartOfRange = 0.1;

// The size of the largest component.
double SizeOf(const Action& action, const ActionSet& set, const Scale& scale) {
  double size = 0;
  for (const int j : set.FreeComponents())
    size = std::max(size, scale.Of(action[j], set.range(j)));
  return size;
}

// An action of 0 has no size, and a move by the least one that a Scale gives
// would be lost in the rounding of a curved cost. So it counts as a usual one,
// but as no more than 1, since a range may be generous. For any other this is
// 0.
double SizeAtRest(const Action& action, const ActionSet& set) {
  const double size = std::min(
      1.0, kUsualPartOfRange * MaxNorm(ToVector(set.max) - ToVector(set.min)));
  return MaxNorm(ToVector(action)) <= kRest * size ? size : 0;
}

std::vector<Line> ChordLines(const Study& study, const Knowledge& knowledge,
                             const Scale& scale, Random& random) {
  const ActionSet& set = study.set();
  const Action& center = study.center();
  std::vector<Line> lines = ComponentLines(set, center, scale);
  for (Line& line :
       RandomLines(set, center, scale,
                   std::min(2 * set.Dimensions(), kMostRandomChords), random)) {
    lines.push_back(std::move(line));
  }
  if (knowledge.learning->survey->concave_direction.size() > 0) {
    const Frame& frame = knowledge.learning->model.frame();
    for (const double way : {-0.1, 0.1}) {
      AddLineTowards(
          frame.ActionAt(frame.PointOf(center) +
                         way * knowledge.learning->survey->concave_direction),
          set, center, scale, lines);
    }
  }
  return lines;
}

std::vector<Line> OfSize(double size, std::vector<Line> lines,
                         const ActionSet& set) {
  for (Line& line : lines)
    line.scale = std::min(size, set.range(line.direction[0].first));
  return lines;
}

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

// Chords run across the whole set, where a plane's terms are larger than within
// the frame's units. A battery that rests, in watts, would look bent there.
void ExpectFarTerms(const Frame& frame, Noise& noise) {
  constexpr double kFarthest = 1e3;
  const ActionSet& set = frame.set();
  const double reach =
      MaxNorm(ToVector(set.max) - ToVector(set.min)) / MaxNorm(frame.units());
  noise.set_rounding_of_terms(noise.rounding_of_terms() *
                              std::min(reach, kFarthest));
}

bool IsOnePlane(const Chords& chords, const CostModel& model) {
  return model.IsPolyhedral() && model.cuts.size() == 1 &&
         std::ranges::all_of(chords.samples, [&](const auto& seen) {
           return std::abs(model.Overshoot(
                      model.cuts[0], model.frame().PointOf(seen.first),
                      seen.second.value, seen.second.error)) <= kErrorsOffPlane;
         });
}

// A single plane hides no valley, and prices that all but tie, or a generous
// range, would ask for more digits than a sum has. The slope of a level one is
// only rounding.
double YardstickFor(const CostModel& model, bool is_plane, const Chords& chords,
                    const GainBound& beyond) {
  if (!model.IsPolyhedral()) return beyond.spread;
  if (is_plane && model.cuts.size() == 1) {
    const Cut& plane = model.cuts[0];
    return std::max(chords.spread,
                    plane.IsLevel() ? 0 : model.frame().Extent(plane.slope));
  }
  return std::min(chords.spread, kRiseAmongPlanes * beyond.spread);
}

// A component that has no effect may have one on another scale. But where
// components only cancel each other, or the cost is one plane wherever it was
// measured, plans just tie, and a dip is no likelier there than anywhere.
std::vector<Line> WorthSearching(const std::vector<Line>& flat_lines,
                                 bool is_plane) {
  std::vector<Line> lines;
  int ties = 0;
  // The diagonals come last, and pass every scale of all components.
  for (auto line = flat_lines.rbegin(); line != flat_lines.rend(); ++line) {
    const bool is_tie = is_plane || line->direction.size() > 1;
    if (!is_tie || ties++ < (is_plane ? 1 : kMostTiesSearched))
      lines.insert(lines.begin(), *line);
  }
  return lines;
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

// The steps of ModelProof::Establish, for a prepared bundle.
class Prover {
 public:
  // All must outlive this object.
  Prover(Study& study, Knowledge& knowledge, Bundle& bundle,
         const ModelProof::Options& options, ModelProof& proof)
      : study_(study),
        knowledge_(knowledge),
        model_(knowledge.learning->model),
        bundle_(bundle),
        options_(options),
        proof_(proof),
        finding_(proof.finding) {}

  Task<> LookAlongChords(Random& random);
  // Refines the model until it gives a bound that is tight enough.
  Task<> Bound();

 private:
  const Frame& frame() const { return model_.frame(); }
  double tolerance() const { return options_.bundle.tolerance; }
  double LargestError() const {
    return kErrorShare * tolerance() * finding_.spread;
  }
  bool MayTie(const GainBound& beyond) const {
    return !is_noisy_ && (model_.IsPolyhedral() || beyond.is_level);
  }

  void TakeGain(const Bundle::Reply& reply);
  void TakeReply(const Bundle::Reply& reply);
  // Returns what the bound will be judged against.
  double TakeYardstick(const Bundle::Reply& reply, const GainBound& beyond);
  // Returns whether a better model would make it tighter to any purpose.
  Task<bool> TakeBound(const Bundle::Reply& reply, const GainBound& beyond);

  Study& study_;
  Knowledge& knowledge_;
  CostModel& model_;
  Bundle& bundle_;
  const ModelProof::Options& options_;
  ModelProof& proof_;
  Finding& finding_;
  Chords chords_;
  // The action's size, in the frame's units.
  double reach_ = 0;
  bool is_noisy_ = false;
};

Task<> Prover::LookAlongChords(Random& random) {
  const ActionSet& set = study_.set();
  const Action& center = study_.center();
  const Vector& prices = options_.bundle.prices;
  const double center_cost = *study_.center_cost();
  const double action_size =
      std::max(SizeOf(center, set, options_.scale), SizeAtRest(center, set));
  reach_ = std::min(1.0, action_size / frame().units().maxCoeff());
  if (model_.IsPolyhedral() && model_.cuts.size() == 1)
    ExpectFarTerms(frame(), study_.noise());
  chords_ = co_await SampleChords(
      study_,
      OfSize(action_size,
             ChordLines(study_, knowledge_, options_.scale, random), set),
      OfSize(action_size, DiagonalLines(set, center, options_.scale), set),
      std::max(kLeastChordPoints,
               kChordPoints / static_cast<int>(frame().size())),
      ToList(prices), random);
  finding_.spread = chords_.spread;
  finding_.is_convex = chords_.look_convex;
  for (const auto& [action, sample] : chords_.samples) {
    const double gain = center_cost - sample.value +
                        prices.dot(ToVector(center) - ToVector(action));
    if (gain - 2 * sample.error > finding_.gain)
      std::tie(finding_.gain, proof_.best_action) = std::pair(gain, action);
  }
  proof_.is_plane = IsOnePlane(chords_, model_);
  proof_.flat_lines = WorthSearching(chords_.flat_lines, proof_.is_plane);
  is_noisy_ = study_.noise().IsPresent(center_cost);
}

Task<> Prover::Bound() {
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
      const bool is_dropped = co_await DropPenaltysCurvature(
          bundle_.surveyor(), chords_, reach_, reply, model_);
      if (is_dropped) continue;
    }
    if (!reply.is_right) co_return;

    const GainBound beyond(model_, reply, bundle_.price(), reach_,
                           chords_.spread);
    const bool is_too_loose = co_await TakeBound(reply, beyond);
    if (MayTie(beyond) && beyond.if_convex > proof_.LeastGain()) {
      const Bundle::Reply farther =
          co_await bundle_.Venture(proof_.LeastGain());
      TakeGain(farther);
    }
    if (!is_too_loose) co_return;
    co_await bundle_.AnchorNearby();
    if (MayTie(beyond)) {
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
      std::ranges::none_of(chords_.samples, [&](const auto& seen) {
        return model_.ContradictsConvexity(
            frame().PointOf(seen.first), seen.second.value, seen.second.error);
      });
}

double Prover::TakeYardstick(const Bundle::Reply& reply,
                             const GainBound& beyond) {
  finding_.is_level = beyond.is_level && !is_noisy_;
  finding_.spread =
      is_noisy_ ? beyond.spread
                : YardstickFor(model_, proof_.is_plane, chords_, beyond);
  proof_.softest_action =
      Along(beyond.softest, reach_, reply.minimum.point, frame());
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

Task<bool> Prover::TakeBound(const Bundle::Reply& reply,
                             const GainBound& beyond) {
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
  bool uses_curvature =
      beyond.if_curved <= room && to_minimum + beyond.if_convex > allowed;
  if (uses_curvature && model_.focus && !is_noisy_) {
    const bool is_at_rim =
        co_await IsAtRim(bundle_.surveyor(), chords_, reply, model_);
    uses_curvature = !is_at_rim;
  }
  const double bound =
      to_minimum + (uses_curvature ? beyond.if_curved : beyond.if_convex);
  const bool is_tight =
      uses_curvature || beyond.if_convex <= room || bound <= allowed;
  if (finding_.gain <= bound + finding_.uncertainty)
    finding_.bound = std::max(bound, finding_.gain);
  co_return !(is_tight && finding_.bound) && !is_noisy_ &&
      to_minimum <= allowed && yardstick > 2 * finding_.uncertainty;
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
  Prover prover(study, knowledge, bundle, options, *this);
  co_await prover.LookAlongChords(random);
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
