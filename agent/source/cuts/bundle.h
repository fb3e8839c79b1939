#ifndef AGENT_SOURCE_CUTS_BUNDLE_H_
#define AGENT_SOURCE_CUTS_BUNDLE_H_

#include "agent/source/cuts/keeper.h"

namespace nashd {

// Refines a player's model until it is right at its own minimum, by a proximal
// bundle method (Kiwiel, 1990): measure at the model's minimum, and add a cut
// if the model was wrong there.
class Bundle {
 public:
  struct Options {
    // What the shared limits charge per unit of each component.
    Vector prices;
    // The game's, for telling how many digits are worth having.
    double tolerance = 0;
    // Of each measurement under noise.
    int repeats = 1;
  };

  // When the model is right enough.
  struct Goal {
    // Its error at its minimum may be this part of the gain that it promises.
    double part_of_gain = 0;
    // No error beyond this is put up with, if cuts can mend it.
    double largest_error = HUGE_VAL;
    int most_cuts = 0;
    // All that the minimum rests on must be confirmed at this very profile.
    bool is_for_proof = false;
  };

  struct Reply {
    // Of the model, with weights for its cuts as they are now.
    QuadraticProgram::Solution minimum;
    // The measured cost there, and its error; without prices.
    double value = 0, error = 0;
    // An error of the model there that is put up with, since no cut mends it.
    double tolerated_error = 0;
    // Whether the goal was reached. If not, there is more to learn.
    bool is_right = false;
    // The best point measured, and what it saves against the center.
    Vector best;
    double gain = 0;
  };

  // `study` and `knowledge` must outlive this object.
  Bundle(Study& study, Knowledge& knowledge, Options options, Random random);

  // To be awaited first. False if the set is a single point.
  Task<bool> Prepare();
  Task<Reply> Refine(Goal goal);

  // Beside a steep penalty, even the least damping holds a reply back from a
  // real gain. This measures where the model leads with ever less of it, if it
  // promises more than `least_gain` there. Only `best` and `gain` can change.
  Task<Reply> Venture(double least_gain);

  // See ModelKeeper for these.
  Surveyor& surveyor() { return keeper_.surveyor(); }
  Task<> AnchorNearby() { return keeper_.AnchorNearby(); }
  Task<bool> Widen() { return keeper_.Widen(); }
  // How far rounding or noise may have moved each component of the reply.
  Vector ErrorsOf(const Reply& reply) const;
  // In the model's frame.
  const Vector& price() const { return price_; }
  // Measured as often as the reply's value.
  double center_value() const { return keeper_.center_value(); }
  bool has_seen_concavity() const { return keeper_.has_seen_concavity(); }

 private:
  // What a measurement at the model's minimum has shown.
  struct Trial {
    Vector point, step;
    double value = 0;
    // The gain over the incumbent that the model promised, and how far the cost
    // was above the model.
    double predicted = 0, error = 0;
    // How much of that is in order.
    double allowed = 0;
    bool is_right = false, is_best = false;
  };

  Learning& learning() const { return keeper_.learning(); }
  CostModel& model() const { return keeper_.model(); }
  // Cost plus price, relative to the center.
  double Priced(const Vector& point, double value) const;
  void NoteValue(const Vector& point, double value);
  // An error of the model that is too small to bother with.
  double Negligible() const;
  ModelKeeper::Allowance AllowanceAt(const Vector& point) const;

  // Readies the model for the clearing that follows a sweep.
  Task<> FitToPlan();
  Task<> ChooseIncumbent();
  // Gives the model a cut at the incumbent, if it needs one.
  Task<> Ground();
  // Where plans tie, the model can be right at its minimum and too low at the
  // center, which then passes for as good. Returns whether it had to mend that.
  Task<bool> MendTiedCenter();
  Task<Trial> Try();
  // Returns whether the model stands as it is.
  Task<bool> Confirm(const Trial& trial);
  // Whether the last two cuts were wanted there.
  bool HasMendedAt(const Vector& point);
  Task<> Mend(const Trial& trial);
  // Whether it has only just crossed a kink, which says nothing against long
  // steps. Damping would keep the player from the flattest of its plans.
  bool HasGrazedKink(const Trial& trial);
  void AdjustDamping(const Trial& trial);
  // If the trial has shown the model to be far too low, damps the replies as if
  // that error were curvature. They would otherwise go there.
  void HoldBack(const Trial& trial);
  void DampFirmly();
  void AdjustStiffness();

  ModelKeeper keeper_;
  Options options_;
  Vector price_;
  Goal goal_;
  Reply reply_;
  double incumbent_value_ = 0;
  // Of the center, since the last study.
  double outer_move_ = 0;
  // What has led to the incumbent.
  Vector arrival_;
  bool needs_grounding_ = false;
  int cuts_left_ = 0;
  // Of the last cuts: where they were wanted, and how many in a row there.
  Vector last_mended_;
  int cuts_in_place_ = 0;
};

}  // namespace nashd

#endif  // AGENT_SOURCE_CUTS_BUNDLE_H_
