#include "agent/reply/best_reply_method.h"

#include "agent/clearing/clearing_member.h"
#include "agent/reply/best_reply_chair.h"
#include "agent/reply/replier.h"
#include "agent/seek/saved.h"
#include "agent/seek/tally.h"

namespace nashd {
namespace {

// Relative to its largest component.
constexpr double kSameNet = 1e-12;

class BestReplyMethod : public Method {
 public:
  explicit BestReplyMethod(Seat seat)
      : Method(std::move(seat)), replier_(seat_), clearing_(seat_) {
    if (seat_.self == 0) chair_.emplace(*seat_.game);
  }

  v1::Report Introduction(const Action& /*action*/) const override {
    v1::Report report;
    report.set_modelling(seat_.set.IsInterval() && !seat_.parts
                             ? v1::Report::MODELLING_ABLE
                             : v1::Report::MODELLING_NEEDED);
    report.set_can_clear(true);
    report.set_reads_cost(seat_.reads_cost());
    return report;
  }

  // The chair knows only the net, which is mostly that of a plan that it was
  // told.
  Action PlanUnder(const v1::Directive& directive,
                   const Action& last) override {
    Action action = Method::PlanUnder(directive, last);
    if (!seat_.parts) return action;
    const bool is_repeated = std::exchange(asked_, action) == action;
    const auto gives_action = [&](const Action& plan) {
      return !plan.empty() && seat_.ActionOf(plan) == action;
    };
    // Parts that are better for the same net still have to be verified.
    const bool may_change = directive.task() == v1::Directive::TASK_SWEEP ||
                            directive.task() == v1::Directive::TASK_VERIFY ||
                            !gives_action(last);
    if (may_change && gives_action(proposal_))
      return std::exchange(proposal_, {});
    return is_repeated || gives_action(last) ? last
                                             : seat_.PlanFor(action, last);
  }

  Step Next(const Turn& turn) override {
    const Action& plan = turn.progress.plan();
    Step step;
    if (turn.directive.task() == v1::Directive::TASK_CLEAR) {
      step.report = Clear(plan, turn.directive.clearing());
    } else if (turn.directive.task() == v1::Directive::TASK_QUOTE) {
      step.report = replier_.quoter().Quote(plan, turn.directive.auction());
    } else {
      step = replier_.Next(turn);
    }
    if (step.report && seat_.parts) HideParts(turn, *step.report);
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
    return ToBytes(replier_.Save(), clearing_, proposal_, rounding_, asked_,
                   chair_ ? ToBytes(*chair_) : "");
  }
  bool Load(const std::string& saved) override {
    std::string of_replier, of_chair;
    return FromBytes(saved, of_replier, clearing_, proposal_, rounding_, asked_,
                     of_chair) &&
           replier_.Load(of_replier) &&
           (!chair_ || FromBytes(of_chair, *chair_));
  }

  std::string Legacy() const override { return replier_.Legacy(); }
  void Inherit(const std::string& legacy) override { replier_.Inherit(legacy); }

 private:
  v1::Report Clear(const Action& plan, const v1::Clearing& question) {
    v1::Report report;
    v1::Tally::Cleared& answer = *report.mutable_tally()->mutable_cleared() =
        clearing_.Answer(question,
                         {replier_.source(), plan, replier_.cost_unit()});
    if (question.step() != v1::Clearing::STEP_FINISH) return report;
    report.mutable_action()->Add(clearing_.result().begin(),
                                 clearing_.result().end());
    if (seat_.parts && answer.players() > 0)
      answer.set_step(clearing_.StepFrom(plan, rounding_, Scale(plan)));
    return report;
  }

  // Keeps the report's plan, and puts its net there.
  void HideParts(const Turn& turn, v1::Report& report) {
    if (!report.action().empty()) {
      proposal_.assign(report.action().begin(), report.action().end());
      const Action net = seat_.ActionOf(proposal_);
      report.mutable_action()->Assign(net.begin(), net.end());
    }
    if (report.has_survey()) {
      auto& errors = *report.mutable_survey()->mutable_action_errors();
      rounding_.assign(errors.begin(), errors.end());
      errors.Clear();
      PutTame(seat_.parts->ReachOf(rounding_), errors);
    }
    // The limits were checked for the chair's action, so no other can be
    // verified.
    const Vector action = ToVector(turn.progress.action);
    if (report.has_check() &&
        MaxNorm(action - ToVector(asked_)) > kSameNet * MaxNorm(action))
      report.mutable_check()->set_gain(1);
  }

  Replier replier_;
  ClearingMember clearing_;
  // With parts: the plan of its last report and how far rounding may have moved
  // its last reply; and its action in the last directive.
  Action proposal_, rounding_, asked_;
  std::optional<BestReplyChair> chair_;
};

}  // namespace

std::unique_ptr<Method> MakeBestReply(Seat seat) {
  return std::make_unique<BestReplyMethod>(std::move(seat));
}

}  // namespace nashd
