#ifndef AGENT_CLEARING_CHAIR_SIDE_H_
#define AGENT_CLEARING_CHAIR_SIDE_H_

#include <string>
#include <vector>

#include "agent/clearing/shared_iterate.h"

namespace nashd {

// The chair's side of one clearing, which solves the game of the players'
// programs, shared limits included, from sums alone.
//
// It solves a few *stages*, each with proximal terms that are centered on the
// last one's solution (Rockafellar, 1976). The first is centered on flat plans
// and no prices, which breaks ties, and the others remove that pull again. A
// stage is solved by an interior-point method (Mehrotra, 1992) until the
// binding rows show, and then with those pinned. Later stages begin pinned.
//
// Programs that are read from formulas have thousands of rows that depend on
// each other, of which some are always pinned wrongly. But they have no errors,
// so the interior point can go on far deeper. The centers then follow it from
// step to step, which takes the place of further stages, and pinning only
// polishes.
class ChairSide {
 public:
  using Sums = v1::Tally::Cleared;

  enum class Outcome {
    kCleared,
    // Only a damped game was solved, or only some of the stages.
    kApproached,
    // As where the game is far from monotone. The players stay where they were.
    kFailed,
  };

  struct Goal {
    template <typename Archive>
    void serialize(Archive& archive) {
      archive(is_nearest, damping);
    }

    // The players' costs are the distances that they move.
    bool is_nearest = false;
    // See the wire's Clearing. With any that tells, the outcome is kApproached.
    double damping = 0;
  };

  ChairSide() = default;
  // `scales` answer STEP_OPEN. See SharedIterate for the rest.
  ChairSide(const Game& game, const Readings& readings, const Vector& slacks,
            const Sums& scales, Goal goal);

  // STEP_FINISH once there is an outcome.
  const v1::Clearing& question() const { return question_; }
  // Whether `sums` have the form of an answer to any other.
  bool Fits(const Sums& sums) const;
  // They must fit. Gives a line for the log once per iteration, and else "".
  std::string Take(const Sums& sums);

  Outcome outcome() const { return outcome_; }
  bool has_ties() const { return has_ties_; }
  // Of the last solution, by row of the game's limits; empty if there is none.
  const std::vector<double>& prices() const { return prices_; }

  template <typename Archive>
  void serialize(Archive& archive) {
    std::string question = question_.SerializeAsString();
    archive(question, shared_, goal_, has_ties_, is_read_, pull_, stiffness_,
            ending_, loosenings_, outcome_, prices_, attempt_, stages_,
            last_distance_, last_imbalance_, iterations_, products_, pairs_,
            residual_, length_, path_.iterations, path_.short_steps,
            path_.pin_at, pinned_.steps, pinned_.setbacks, pinned_.own_flips,
            pinned_.flips, pinned_.residual, pinned_.has_interior);
    if constexpr (Archive::is_loading::value)
      question_.ParseFromString(question);
  }

 private:
  // Where all programs are read.
  enum class Ending { kNotYet, kFollowing, kPolishing };
  // Since the interior point was last started.
  struct Path {
    int iterations = 0, short_steps = 0;
    // The mean product at which to pin next.
    double pin_at = 0;
  };
  // Since the rows were last pinned, or the stage began.
  struct Pinned {
    int steps = 0, setbacks = 0;
    // Of the limits in the last step; and of all, before it.
    int64_t own_flips = 0, flips = 0;
    double residual = 0;
    // The interior point from before is one of this stage.
    bool has_interior = false;
  };

  double MeanProduct() const {
    return pairs_ > 0 ? products_ / static_cast<double>(pairs_) : 0;
  }
  Ray RayOf(const SharedIterate::Direction& direction,
            const Sums::Ray& of_players) const;
  double Damping() const;
  // Whether a stage without the pull to flat plans has been solved.
  bool IsPullUndone() const { return stages_ > (has_ties_ ? 1 : 0); }
  void Ask(v1::Clearing::Step step);
  void Start();
  void Predict(double distance);
  void Compare(const Sums& sums);
  void Advance(const Sums& sums);
  void StepPinned(const Sums& sums);
  // Instead of the next iteration, if the centers follow and need none.
  bool EndFollowing();
  void EndStage(double distance);
  void GiveUpAttempt();
  void Finish(Outcome outcome);

  v1::Clearing question_;
  SharedIterate shared_;
  Goal goal_;
  bool has_ties_ = false, is_read_ = false;
  double pull_ = 0, stiffness_ = 0;
  Outcome outcome_ = Outcome::kFailed;
  std::vector<double> prices_;

  int attempt_ = 0, stages_ = 0;
  Ending ending_ = Ending::kNotYet;
  int loosenings_ = 0;
  // How far the last stage has moved, and missed the limits.
  double last_distance_ = 0, last_imbalance_ = 0;
  int iterations_ = 0;
  // Of all, at the current point; and the length of the step that led there.
  double products_ = 0;
  int64_t pairs_ = 0;
  double residual_ = 0, length_ = 0;
  Path path_;
  Pinned pinned_;
};

}  // namespace nashd

#endif  // AGENT_CLEARING_CHAIR_SIDE_H_
