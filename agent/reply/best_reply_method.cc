#include "agent/reply/best_reply_method.h"

#include "agent/reply/best_reply_chair.h"
#include "agent/reply/sweep.h"
#include "agent/seek/saved.h"
#include "agent/seek/verifier.h"

namespace nashd {
namespace {

class BestReplyMethod : public Method {
 public:
  explicit BestReplyMethod(Seat seat)
      : Method(std::move(seat)), chair_(*seat_.game) {}

  Step Next(const Turn& turn) override {
    Step step = turn.directive.task() == v1::Directive::TASK_SWEEP
                    ? ContinueSweeping(turn)
                    : ContinueVerifying(turn);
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

  Chair* chair() override { return seat_.self == 0 ? &chair_ : nullptr; }

  bool CanSave() const override {
    return !(sweep_ && sweep_->center_cost()) &&
           !(verification_ && verification_->center_cost());
  }
  std::string Save() override { return ToBytes(noise_, memory_, chair_); }
  bool Load(const std::string& saved) override {
    return FromBytes(saved, noise_, memory_, chair_);
  }

 private:
  Step ContinueSweeping(const Turn& turn) {
    const Game& game = *seat_.game;
    Progress& progress = turn.progress;
    if (!sweep_)
      sweep_.emplace(game, seat_.self, turn.directive, memory_, noise_);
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
    progress.cost = sweep_->center_cost();
    v1::Report report;
    if (sweep_->complete()) {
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
      verification_.emplace(*seat_.game, seat_.self, turn.directive.profile(),
                            turn.progress.round, memory_.least_spread, noise_);
    }
    return Verify(*verification_, turn);
  }

  Noise noise_;
  SweepMemory memory_;
  std::optional<Sweep> sweep_;
  std::optional<Verification> verification_;
  BestReplyChair chair_;
};

}  // namespace

std::unique_ptr<Method> MakeBestReply(Seat seat) {
  return std::make_unique<BestReplyMethod>(std::move(seat));
}

}  // namespace nashd
