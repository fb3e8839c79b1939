#include "agent/reply/best_reply_method.h"

#include "agent/reply/best_reply_chair.h"
#include "agent/reply/line_sweep.h"
#include "agent/reply/modeller.h"
#include "agent/seek/saved.h"
#include "agent/seek/verifier.h"

namespace nashd {
namespace {

// A relative gain beyond this is found some way off.
constexpr double kFarGain = 0.01;

class BestReplyMethod : public Method {
 public:
  explicit BestReplyMethod(Seat seat)
      : Method(std::move(seat)),
        knowledge_(seat_.set),
        modeller_(seat_, knowledge_) {
    if (seat_.self == 0) chair_.emplace(*seat_.game);
  }

  v1::Report Introduction() const override {
    v1::Report report;
    report.set_modelling(seat_.set.IsInterval() ? v1::Report::MODELLING_ABLE
                                                : v1::Report::MODELLING_NEEDED);
    return report;
  }

  Step Next(const Turn& turn) override {
    Step step;
    switch (turn.directive.task()) {
      case v1::Directive::TASK_SWEEP:
        step = ContinueSweeping(turn);
        break;
      case v1::Directive::TASK_QUOTE:
        step.report =
            modeller_.Quote(turn.progress.action, turn.directive.auction());
        break;
      default:
        step = ContinueVerifying(turn);
    }
    if (step.report) {
      step.report->set_noisy(noise_.IsPresent(turn.progress.cost.value_or(0)));
      sweep_.reset();
      verification_.reset();
    }
    return step;
  }

  void TakeCosts(absl::Span<const double> costs,
                 const Turn& /*turn*/) override {
    sweep_ ? sweep_->Record(costs) : verification_->Record(costs);
  }

  Chair* chair() override { return chair_ ? &*chair_ : nullptr; }

  bool CanSave() const override {
    return !(sweep_ && sweep_->center_cost()) &&
           !(verification_ && verification_->center_cost());
  }
  std::string Save() const override {
    return ToBytes(noise_, line_memory_, knowledge_, modeller_,
                   chair_ ? ToBytes(*chair_) : "");
  }
  bool Load(const std::string& saved) override {
    std::string of_chair;
    return FromBytes(saved, noise_, line_memory_, knowledge_, modeller_,
                     of_chair) &&
           (!chair_ || FromBytes(of_chair, *chair_));
  }

  std::string Legacy() const override { return ToBytes(knowledge_); }
  void Inherit(const std::string& legacy) override {
    if (FromBytes(legacy, knowledge_)) return;
    knowledge_.SetFences({});
    knowledge_.tilt = Vector::Zero(seat_.set.size());
  }

 private:
  Step ContinueSweeping(const Turn& turn) {
    const Game& game = *seat_.game;
    Progress& progress = turn.progress;
    if (!sweep_ && seat_.set.IsInterval() && !turn.directive.wants_surveys()) {
      sweep_ = std::make_unique<LineSweep>(
          seat_, progress.action, turn.directive, line_memory_, noise_);
    } else if (!sweep_) {
      sweep_ = modeller_.StartSweep(progress.action, turn.directive, noise_);
    }
    int64_t allowance = turn.allowance;
    if (game.stop.max_measurements) {
      allowance -= VerificationReserve(
          game, seat_.self, noise_.IsPresent(progress.cost.value_or(0)));
    }
    if (std::vector<Action> probes = sweep_->NextProbes(allowance);
        !probes.empty()) {
      return {.request = Request{.round = progress.round,
                                 .profile = turn.directive.profile(),
                                 .actions = std::move(probes)}};
    }
    progress.cost = sweep_->cost_of_action();
    v1::Report report;
    if (sweep_->complete() && sweep_->is_stranded()) {
      progress.ForgetGap();
      report.set_stranded(true);
      for (const double value : progress.action)
        *report.add_bids() = Bid{.aim = value, .is_stuck = true}.ToWire();
    } else if (sweep_->complete()) {
      const Sweep::Outlook outlook = sweep_->Finish(report);
      progress.ForgetGap();
      progress.gap = outlook.gap;
      progress.disagreement = outlook.distance;
      turn.history.Note(progress, false);
    }
    return {.report = std::move(report)};
  }

  Step ContinueVerifying(const Turn& turn) {
    if (!verification_) {
      Verification::Options options = VerificationOptions(turn);
      options.repeats = Modeller::Repeats(turn.directive);
      verification_.emplace(seat_, turn.progress.action, options, knowledge_,
                            noise_);
    }
    Step step = Verify(*verification_, turn);
    if (step.report && step.report->check().gain() > kFarGain)
      line_memory_.Forget();
    return step;
  }

  Noise noise_;
  LineMemory line_memory_;
  Knowledge knowledge_;
  Modeller modeller_;
  std::unique_ptr<Sweep> sweep_;
  std::optional<Verification> verification_;
  std::optional<BestReplyChair> chair_;
};

}  // namespace

std::unique_ptr<Method> MakeBestReply(Seat seat) {
  return std::make_unique<BestReplyMethod>(std::move(seat));
}

}  // namespace nashd
