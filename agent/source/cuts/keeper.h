#ifndef AGENT_SOURCE_CUTS_KEEPER_H_
#define AGENT_SOURCE_CUTS_KEEPER_H_

#include <optional>
#include <vector>

#include "agent/source/cuts/curvature.h"
#include "agent/source/cuts/cutter.h"

namespace nashd {

// Keeps a player's model true to its cost during one study: follows the others'
// move, adds cuts, and mends or drops those that no longer hold.
//
// Cuts outlive a study, because the others' moves mostly just tilt a cost, and
// one stencil at a fixed anchor measures that. Where they do more, old cuts are
// hints, to be checked before they are relied on.
class ModelKeeper {
 public:
  // How far a cut may be off before it is worth measuring again.
  struct Allowance {
    double of_value = 0, of_slope = 0;
  };

  // `study` and `knowledge` must outlive this object. Under noise, each value
  // is the mean of `repeats` measurements. See Placer for `resolution`.
  ModelKeeper(Study& study, Knowledge& knowledge, int repeats,
              double resolution, Random random);

  // To be awaited first. False if the set is a single point.
  Task<bool> Prepare();

  Learning& learning() const { return *knowledge_.learning; }
  CostModel& model() const { return learning().model; }
  Surveyor& surveyor() { return *surveyor_; }
  // The study's center as a point, and the cost there.
  const Vector& center() const { return center_; }
  double center_value() const { return center_value_; }
  // See Placer.
  double Neighbourhood() {
    return cutter_->placer().Neighbourhood(center_value_);
  }
  bool IsAmongPlanes() { return cutter_->placer().IsAmongPlanes(); }
  // The others' last move did more than tilt the cost.
  bool is_reshaped() const { return is_reshaped_; }
  // Whether a measurement has been below the plane of a current cut.
  bool has_seen_concavity() const { return has_seen_concavity_; }

  // Drops the cuts whose pieces are above a measured value. If that shows the
  // cost to be no quadratic, the model gets a focus instead.
  void Confront(const Vector& point, double value);
  // Drops those that pass above `ceiling`, even within their errors, since no
  // new cut could lower the model there. With a focus only their planes count,
  // and its own cut stays.
  void DropAbove(const Vector& point, double ceiling);
  // As Cutter::Beside; returns whether there was one. At a new best point it
  // also checks the Hessian along the step, and moves the focus.
  Task<bool> AddCut(Vector point, double value, Vector step, double shortfall,
                    bool is_best);
  // A far anchor adds its errors to every cut.
  Task<> AnchorNearby();
  // Measures the Hessian again, if it varies and was measured elsewhere.
  Task<> SurveyIfFar();

  // A Hessian that varies follows the replies, but a clearing needs the model
  // right at the plan, which is the center. These three see to that.
  //
  // Finds the directions in which plans tie there, and the slope along them.
  // An error of the cost that is `negligible` hides no bend.
  Task<> FindTies(double negligible);
  // Prices that leave a player indifferent can drive its plan onto the rim of a
  // soft limit, where a Hessian from inside would hold it. This flattens that
  // towards each cut whose plane meets the cost at the center.
  void FlattenTowardsPlanes(double negligible);
  // For where shared limits hold a plan away from its reply: their prices
  // follow from the slope at the plan. Pieces that bend around a far focus can
  // pass high above it. If the Hessian holds all the way, the focus moves
  // there; otherwise the Hessian is flattened.
  void FitToCenter(double negligible);

  // These concern the cuts in use, which are highest at the minimum `point`.
  // The first two return whether they changed any, and count the stencils.
  //
  // Makes them current, and replaces those that have gone stale.
  Task<bool> Renew(double allowed_error, int& cuts_left);
  // Replaces those that could be far more precise.
  Task<bool> Sharpen(Vector point, Allowance allowance, int& cuts_left);
  // Measures them again on stencils as wide as their pieces allow, for where no
  // curvature stops their errors from adding up.
  Task<bool> Widen();
  // Measures them again nearer to `point`, if their distance explains `error`.
  Task<bool> DrawIn(Vector point, Vector weights, double error);
  // Whether the cost follows each piece halfway from its cut, as a quadratic
  // with kinks must. If not, the model gets a focus.
  Task<bool> HoldsHalfway(Vector point, double allowed);

 private:
  // The cost between a cut and a minimum.
  struct Halfway {
    Vector Middle() const { return (from + to) / 2; }

    Vector from, to;
    double value = 0;
  };

  // A piece that is the first many errors above the cost is wrong, and at the
  // second so is the Hessian.
  static constexpr double kWrongPiece = 3, kWrongHessian = 10;
  // A Hessian that varies is taken to be off by this part around the focus. It
  // has about two digits within this distance of its survey.
  static constexpr double kHessianError = 0.1, kSurveyReach = 2e-3;
  // A cut is replaced only by one that is this many times more precise.
  static constexpr double kWorthReplacing = 6;

  Task<> GaugeNoise();
  bool HasOutgrownFrame() const;
  // The cut that is checked after the others' move. There must be one.
  Cut& Witness();
  // On a tariff the others have no effect. Three measurements show that, and
  // the old values then stand.
  Task<Vector> AnchorValues();
  Task<> FollowOthers();
  // For a model from nothing. If the cost is a plane across a wide stencil,
  // that gives the anchor, the Hessian and the one cut, each to the last digit.
  Task<> TryStraight();
  // For a cost that is a sum of terms with about this slope; 0 if not known.
  void ExpectTerms(double slope);
  void SetFirstStiffness(double slope, double slope_error);
  bool NeedsAnchor() const;
  Task<> DropAnchor();
  bool NeedsSurvey() const;
  // The least that rounding allows.
  double PreciseSurveyWidth() const;
  // Only takes a Hessian that varies, and provably holds at the center. Returns
  // whether it has found one.
  Task<bool> SurveyAtCenter();
  // Failing that, one from beside the center will do.
  Task<> Survey();
  // The outcome of a survey around the center.
  void Adopt(const std::optional<CurvatureSurvey>& found);
  // Whether the center is where the last survey was, but for a move along ties.
  bool DoesSurveyHold(double negligible) const;
  void Refocus(const Vector& point);
  // Narrows the focus so that the cut counts as a plane.
  void Uncenter(const Cut& cut);
  // Adds the anchor's errors, which enter with the next tilt.
  void AddTiltErrors(Cut& cut) const;
  // Measures the piece of `cut` again, nearer to `point`.
  Task<std::optional<Cut>> Toward(Vector point, Cut cut, int straddles);
  void Keep(Cut cut);
  void Drop(const Cut& cut);
  // Keeps a precise plane for the piece that `rough` has told. Returns whether
  // the model has gained any cut.
  Task<bool> KeepPieceOf(Cut rough, bool is_needed);
  // Measures the plane of `cut` on the widest stencil within these widths that
  // its piece has room for. Returns as above: on the way it may find others.
  Task<bool> WidenCut(Cut cut, double most_width, double least_width);
  // Whether `better` is worth its measurements, for use at `point`.
  bool IsCoarse(const Cut& cut, const Cut& better, const Vector& point,
                Allowance allowance) const;
  // Null unless this study has measured it, for about this `point`.
  const Halfway* HalfwayFrom(const Cut& cut, const Vector& point);
  // With the errors that measuring it would give.
  Cut Foresee(const Stencil& stencil, const Cut& like) const;

  Study& study_;
  Knowledge& knowledge_;
  int repeats_;
  double resolution_;
  Random random_;
  std::optional<Surveyor> surveyor_;
  std::optional<Cutter> cutter_;
  Vector center_;
  double center_value_ = 0;
  std::vector<Halfway> halfways_;
  bool is_reshaped_ = false, has_seen_concavity_ = false;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_KEEPER_H_
