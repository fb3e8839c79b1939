#ifndef AGENT_REPLY_MODELLER_H_
#define AGENT_REPLY_MODELLER_H_

#include <memory>

#include "agent/game/seat.h"
#include "agent/model/bundle.h"
#include "agent/reply/sweep.h"

namespace nashd {

// A player that replies with the minimum of a private model of its cost. It
// refines the model in sweeps, and between them quotes from it for nothing.
class Modeller {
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

  // Both must outlive this object.
  Modeller(const Seat& seat, Knowledge& knowledge)
      : seat_(seat), knowledge_(knowledge) {}

  // How often each measurement is repeated under noise.
  static int Repeats(const v1::Directive& directive);

  // The references and this object must outlive the sweep.
  std::unique_ptr<Sweep> StartSweep(const Action& action,
                                    const v1::Directive& directive,
                                    Noise& noise);
  // `action` is the player's own.
  Response Respond(const Action& action, const Inquiry& inquiry);
  // Answers TASK_QUOTE.
  v1::Report Quote(const Action& action, const v1::Auction& auction);

  // Requires a sweep.
  const Frame& frame() const { return learning().model.frame(); }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(cost_unit_, others_total_);
  }

 private:
  class ModelSweep;

  const Learning& learning() const { return *knowledge_.learning; }
  Vector OthersTotal(absl::Span<const double> profile) const;
  // How far each component would move per unit of slope, if the cost curved as
  // its stiffness says.
  Vector Compliance(double stiffness) const;
  Matrix ReliefInFrame(const Vector& relief) const;
  void WriteSurvey(const v1::Directive& directive, v1::Survey& survey);
  void WriteBids(const Bundle::Reply& reply, const Vector& errors,
                 const Vector& prices, v1::Report& report) const;

  const Seat& seat_;
  Knowledge& knowledge_;
  // Slopes leave the player in this unit. It is arbitrary, unless prices need
  // the cost's own. 0 before the run's first sweep.
  double cost_unit_ = 0;
  // At the last sweep.
  Vector others_total_;
};

}  // namespace nashd

#endif  // AGENT_REPLY_MODELLER_H_
