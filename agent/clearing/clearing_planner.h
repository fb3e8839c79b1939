#ifndef AGENT_CLEARING_CLEARING_PLANNER_H_
#define AGENT_CLEARING_CLEARING_PLANNER_H_

#include <optional>

#include "agent/clearing/chair_side.h"
#include "agent/clearing/working_set.h"
#include "agent/seek/planner.h"
#include "agent/seek/swept.h"

namespace nashd {

// Plans by clearings, for crowds and for other games.
class ClearingPlanner : public Planner {
 public:
  // `game` must outlive this object.
  explicit ClearingPlanner(const Game& game);

  void PlanAfter(const v1::Directive& sweep, Reports reports) override;
  void PlanNearest(const Profile& profile) override;
  void Ask(v1::Directive& directive) const override;
  bool AreAnswers(Reports reports) const override;
  std::optional<Plan> Take(Reports answers,
                           std::vector<std::string>& trace) override;
  void Forget() override { fit_.Forget(); }
  std::string Save() const override;
  bool Load(const std::string& saved) override;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(fit_, interaction_, swept_, is_nearest_, is_uncoupled_, damping_,
            finished_clearings_, side_, working_set_);
  }

 private:
  const std::vector<Limit>& limits() const { return LimitsOnProfile(game_); }
  bool is_finishing() const {
    return side_ && side_->question().step() == v1::Clearing::STEP_FINISH;
  }
  void Open(bool is_nearest);
  void AdoptEquilibrium(Reports results);

  const Game& game_;
  // Crowds have none, since their players each know their own.
  InteractionFit fit_;
  Interaction interaction_;
  // Its plan is where the clearing began.
  Swept swept_;
  bool is_nearest_ = false, is_uncoupled_ = false;
  double damping_ = 0;
  // For this plan.
  int finished_clearings_ = 0;
  // Absent until the opening is answered.
  std::optional<ChairSide> side_;
  WorkingSet working_set_;
};

}  // namespace nashd

#endif  // AGENT_CLEARING_CLEARING_PLANNER_H_
