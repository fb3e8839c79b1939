#ifndef AGENT_COUPLING_INTERACTION_H_
#define AGENT_COUPLING_INTERACTION_H_

#include <deque>
#include <vector>

#include "agent/numeric/matrix.h"
#include "agent/seek/chair.h"

namespace nashd {

// How a move of the profile tilts each player's cost: in proportion to the move
// of the others' total, plus `response * basis' * move` for whatever else. The
// total is that of the players with actions of the same size.
struct Interaction {
  // One entry for each component of the profile.
  Vector TiltsOf(const Game& game, const Vector& move) const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(per_total, response, basis);
  }

  // By player. Empty, like the rest, if nothing is known.
  Vector per_total;
  Matrix response, basis;
};

// Learns the interaction from the tilts that players measure in sweeps. Most
// games couple through a total, and are then known after one move. Any other
// linear coupling is known in every direction that has been travelled.
class InteractionFit {
 public:
  // All reports must have a survey.
  void Observe(const v1::Directive& sweep, Reports reports);
  // `units` are distances of the size that matters, one for each component.
  Interaction Fit(const Game& game, const Vector& units) const;
  void Forget() { history_.clear(); }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(history_, compliance_);
  }

 private:
  // The wire's Survey describes the fields, which here span the profile.
  struct Sweep {
    template <typename Archive>
    void serialize(Archive& archive) {
      archive(profile, tilt, tilt_errors, total_shift);
    }

    Vector profile, tilt, tilt_errors, total_shift;
  };

  double FitPerTotal(const Player& player) const;

  // Newest first.
  std::deque<Sweep> history_;
  Vector compliance_;
};

}  // namespace nashd

#endif  // AGENT_COUPLING_INTERACTION_H_
