#include "agent/reply/best_reply_method.h"

#include "agent/clearing/clearing_member.h"
#include "agent/reply/best_reply_chair.h"
#include "agent/reply/replier.h"
#include "agent/seek/saved.h"

namespace nashd {
namespace {

class BestReplyMethod : public Method {
 public:
  explicit BestReplyMethod(Seat seat)
      : Method(std::move(seat)), replier_(seat_), clearing_(seat_) {
    if (seat_.self == 0) chair_.emplace(*seat_.game);
  }

  v1::Report Introduction(const Action& /*action*/) const override {
    v1::Report report;
    report.set_modelling(seat_.set.IsInterval() ? v1::Report::MODELLING_ABLE
                                                : v1::Report::MODELLING_NEEDED);
    report.set_can_clear(true);
    return report;
  }

  Step Next(const Turn& turn) override {
    const Action& action = turn.progress.action;
    Step step;
    if (turn.directive.task() == v1::Directive::TASK_CLEAR) {
      step.report = Clear(action, turn.directive.clearing());
    } else if (turn.directive.task() == v1::Directive::TASK_QUOTE) {
      step.report = replier_.quoter().Quote(action, turn.directive.auction());
    } else {
      step = replier_.Next(turn);
    }
    if (step.report) step.report->set_noisy(replier_.IsNoisy(turn.progress));
    return step;
  }

  void TakeCosts(absl::Span<const double> costs,
                 const Turn& /*turn*/) override {
    replier_.TakeCosts(costs);
  }

  Chair* chair() override { return chair_ ? &*chair_ : nullptr; }

  bool CanSave() const override { return replier_.CanSave(); }
  std::string Save() const override {
    return ToBytes(replier_.Save(), clearing_, chair_ ? ToBytes(*chair_) : "");
  }
  bool Load(const std::string& saved) override {
    std::string of_replier, of_chair;
    return FromBytes(saved, of_replier, clearing_, of_chair) &&
           replier_.Load(of_replier) &&
           (!chair_ || FromBytes(of_chair, *chair_));
  }

  std::string Legacy() const override { return replier_.Legacy(); }
  void Inherit(const std::string& legacy) override { replier_.Inherit(legacy); }

 private:
  v1::Report Clear(const Action& action, const v1::Clearing& question) {
    v1::Report report;
    *report.mutable_tally()->mutable_cleared() = clearing_.Answer(
        question, {replier_.source(), action, replier_.cost_unit()});
    if (question.step() == v1::Clearing::STEP_FINISH)
      report.mutable_action()->Add(clearing_.result().begin(),
                                   clearing_.result().end());
    return report;
  }

  Replier replier_;
  ClearingMember clearing_;
  std::optional<BestReplyChair> chair_;
};

}  // namespace

std::unique_ptr<Method> MakeBestReply(Seat seat) {
  return std::make_unique<BestReplyMethod>(std::move(seat));
}

}  // namespace nashd
