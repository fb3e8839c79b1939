#ifndef AGENT_CLEARING_PLAYER_SIDE_H_
#define AGENT_CLEARING_PLAYER_SIDE_H_

#include <memory>
#include <optional>

#include "agent/clearing/readings.h"
#include "agent/convex/iterate.h"
#include "agent/source/action_program.h"

namespace nashd {

// One player's side of one clearing. It keeps its program and its part of the
// iterate to itself, and answers the chair with terms of sums.
class PlayerSide {
 public:
  using Answer = v1::Tally::Cleared;

  PlayerSide() = default;
  // Only if it `is_priced`, by a limit, does anything leave it in the unit of
  // its cost.
  PlayerSide(ActionProgram own, const Ties& ties, bool is_priced);

  // To STEP_OPEN.
  Answer Scales() const;
  // To any other step. Nothing if that does not fit, or is out of turn.
  std::optional<Answer> Take(const v1::Clearing& question);
  // The plan of the last solution, or else the one that it began with. See
  // ActionProgram::PlanAt.
  Action Result(const ActionSet& plans) const {
    return own_.PlanAt(solution_, plans);
  }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(own_, reading_count_, shift_count_, own_readings_, own_shifts_,
            reads_, tilts_, is_priced_, solution_, is_solved_, is_polishing_,
            scale_, damping_, easing_, iterate_);
  }

 private:
  bool Fits(const v1::Clearing& question) const;
  // In the unit of the cost, per squared unit of a move.
  double ProximalWeight() const;
  // The same for the pull on ties, per squared unit of the action.
  double LeastPull() const;
  // By which a pinned row may pull, in the iterate's unit.
  double SlopeError() const;
  void Start(const v1::Clearing& question);
  // Takes the current point for a solution.
  void Recenter();
  void HoldNearSolution();
  // What the shared unknowns add to the slope of each variable.
  Vector SlopeOf(const v1::Clearing::Shared& shared) const;
  Iterate::Direction Along(const v1::Clearing::Direction& direction);
  void Linearize(const v1::Clearing::Shared& point, Answer& answer);
  void AddRays(const v1::Clearing& question, Answer& answer);
  // With 0 for the readings in which it has no part.
  void PutPerReading(const Vector& values,
                     google::protobuf::RepeatedField<double>& field) const;

  // Its Hessian leaves out what its own move does to the readings.
  ActionProgram own_;
  int reading_count_ = 0, shift_count_ = 0;
  // The readings that it moves, and those that tilt its cost; and a row for
  // each with the rates, per variable.
  std::vector<int> own_readings_, own_shifts_;
  Sparse reads_, tilts_;
  bool is_priced_ = false;

  Vector solution_;
  bool is_solved_ = false, is_polishing_ = false;
  // The iterate's program is that of `own_`, divided by this.
  double scale_ = 1;
  double damping_ = 0;
  // The part of the least proximal weight that is left.
  double easing_ = 1;
  // Null before STEP_START.
  std::unique_ptr<Iterate> iterate_;
};

}  // namespace nashd

#endif  // AGENT_CLEARING_PLAYER_SIDE_H_
