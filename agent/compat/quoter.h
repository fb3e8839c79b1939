#ifndef AGENT_COMPAT_QUOTER_H_
#define AGENT_COMPAT_QUOTER_H_

#include "agent/game/seat.h"
#include "agent/source/cuts/knowledge.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// Answers from a player's cuts in the forms that earlier releases know. Replies
// are plans, and all else is per component of the action.
class Quoter {
 public:
  // For the minimum of the model, plus a slope, plus a proximal term. Slopes
  // are per component, and in the unit of the player's surveys.
  struct Inquiry {
    Vector slopes;
    // Of the proximal term: its center, and its weight relative to the
    // stiffness.
    absl::Span<const double> center;
    double damping = 0;
    // The model is replaced by the squared distance from the center.
    bool is_nearest = false;
    // If not empty, each slope falls by this per unit that its component moves
    // from the center, as far as that leaves the model convex.
    Vector relief;
  };
  struct Response {
    Action reply;
    // The components that a small change of the slopes moves, and how far each
    // falls per unit of each one's slope.
    std::vector<int> moving;
    Matrix sensitivity;
    // How far each component would fall if nothing held it: if the cost curved
    // as its stiffness says, and as it does.
    Vector compliance, free;
  };

  // Both must outlive this object. `cost_unit` is that of the player's surveys,
  // and 0 before the first.
  Quoter(const Seat& seat, Knowledge& knowledge, double cost_unit)
      : seat_(seat), knowledge_(knowledge), cost_unit_(cost_unit) {}

  // `plan` is the player's own.
  Response Respond(const Action& plan, const Inquiry& inquiry);
  // Answers TASK_QUOTE outside a crowd.
  v1::Report Quote(const Action& plan, const v1::Auction& auction);
  // Replaces the survey in a sweep's report. `minimum` is that of the model, if
  // the sweep has found one at these `prices` per component.
  void TurnIntoBids(const std::optional<QuadraticProgram::Solution>& minimum,
                    const Vector& prices, v1::Report& report) const;

 private:
  const Learning& learning() const { return *knowledge_.learning; }
  const Frame& frame() const { return learning().model.frame(); }
  Matrix ReliefInFrame(const Vector& relief) const;
  // Of the action, per unit of each coordinate of the frame.
  Matrix Basis() const;
  Vector Compliance(double stiffness) const;
  // Adds a term that holds the net near `center`, with `damping` times the
  // stiffness.
  void HoldNet(const Action& plan, absl::Span<const double> center,
               double stiffness, double damping, CostModel::Proximal& proximal,
               Vector& price) const;

  const Seat& seat_;
  Knowledge& knowledge_;
  double cost_unit_;
};

}  // namespace nashd

#endif  // AGENT_COMPAT_QUOTER_H_
