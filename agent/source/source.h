#ifndef AGENT_SOURCE_SOURCE_H_
#define AGENT_SOURCE_SOURCE_H_

#include "agent/numeric/random.h"
#include "agent/numeric/study.h"
#include "agent/source/action_program.h"

namespace nashd {

// Where a player's program comes from. A source has two jobs: to give that
// program, and to refine it at a proposed plan until it is right there. It
// knows neither the game nor the wire.
class Source {
 public:
  struct Terms {
    // What the shared limits charge per unit of each component of the action.
    Vector prices;
    // The game's, for telling how many digits are worth having.
    double tolerance = 0;
    // Of each measurement under noise.
    int repeats = 1;
    // The study's draws follow from these alone.
    uint64_t seed = 0;
    int64_t player = 0, round = 0;
  };

  // The best reply that the program gives at those prices.
  struct Reply {
    Action plan;
    // How far rounding or noise may have moved each component.
    Vector errors;
    // What was measured to be saved against the study's center.
    double gain = 0;
    // If not, there is more to learn.
    bool is_right = true;
  };

  // How the others' moves have changed the slope of each component, in the
  // directions in which the player can move.
  struct Tilt {
    Vector change, errors;
  };

  virtual ~Source() = default;

  // The plan is the study's center. `study` must outlive the task.
  virtual Task<Reply> Refine(Study& study, Terms terms) = 0;
  // As of the last study, around `plan`.
  virtual ActionProgram ProgramAt(const Action& plan) const = 0;

  // The rest needs a study first.
  // What a slope per component is, in the directions in which the player can
  // move.
  virtual Vector Felt(const Vector& slope) const = 0;
  // As Frame::Compliance.
  virtual Vector Compliance(double stiffness) const = 0;
  // As in ActionProgram.
  virtual double stiffness() const = 0;
  // Since the last call.
  virtual Tilt TakeTilt() = 0;
  // How each component's slope rises with that component of the others' total,
  // if that is known to be all that the others do to it.
  virtual std::optional<Vector> Rates() const { return std::nullopt; }
};

// One that measures, and so has coordinates in which its set has an interior.
class FramedSource : public Source {
 public:
  virtual const Frame& frame() const = 0;

  Vector Felt(const Vector& slope) const final {
    return frame().PerComponent(frame().SlopeOf(slope));
  }
  Vector Compliance(double stiffness) const final {
    return frame().Compliance(stiffness);
  }
};

}  // namespace nashd

#endif  // AGENT_SOURCE_SOURCE_H_
