#include "agent/consensus/consensus_method.h"

#include "agent/consensus/consensus.h"
#include "agent/consensus/consensus_chair.h"
#include "agent/seek/saved.h"
#include "agent/seek/verifier.h"
#include "agent/source/cuts/knowledge.h"

namespace nashd {
namespace {

class ConsensusMethod : public Method {
 public:
  explicit ConsensusMethod(Seat seat)
      : Method(std::move(seat)),
        consensus_(seat_),
        knowledge_(seat_.set),
        chair_(*seat_.game) {}

  Step Next(const Turn& turn) override {
    Step step = turn.directive.task() == v1::Directive::TASK_ITERATE
                    ? Iterate(turn)
                    : ContinueVerifying(turn);
    if (step.report) {
      step.report->set_noisy(noise_.IsPresent(turn.progress.cost.value_or(0)));
    }
    return step;
  }

  void TakeCosts(absl::Span<const double> costs, const Turn& turn) override {
    if (verification_) return verification_->Record(costs);
    if (!seat_.game->consensus.use_gradient) {
      turn.progress.cost =
          IsDefined(costs[0]) ? std::optional(costs[0]) : std::nullopt;
    }
    consensus_.TakeCosts(costs);
    stage_ = RoundStage::kMeasured;
  }

  bool Hear(absl::Span<const MessagePtr> messages, const Turn& turn) override {
    std::vector<const v1::Estimate*> received;
    for (const MessagePtr& message : messages) {
      if (!message->has_estimate() ||
          message->estimate().round() != consensus_.round()) {
        return false;
      }
      received.push_back(&message->estimate());
    }
    consensus_.Finish(received);
    stage_ = RoundStage::kDue;
    turn.progress.round = consensus_.round();
    turn.progress.action = consensus_.action();
    turn.progress.disagreement = consensus_.disagreement();
    turn.history.Note(turn.progress, false);
    return true;
  }

  absl::Span<const double> estimates() const override {
    if (stage_ == RoundStage::kPaused) return {};
    return consensus_.estimates();
  }

  Chair* chair() override { return seat_.self == 0 ? &chair_ : nullptr; }

  bool CanSave() const override {
    return !verification_ || !verification_->center_cost();
  }
  std::string Save() const override {
    return ToBytes(stage_, consensus_, noise_, knowledge_);
  }
  bool Load(const std::string& saved) override {
    return FromBytes(saved, stage_, consensus_, noise_, knowledge_);
  }

 private:
  enum class RoundStage { kPaused, kDue, kAnnounced, kMeasured };

  Step Iterate(const Turn& turn) {
    if (stage_ == RoundStage::kPaused) {
      consensus_.Resume(turn.directive);
      turn.history.Note(turn.progress, false);
      turn.progress.ForgetGap();
      stage_ = RoundStage::kDue;
    }
    Step step;
    if (stage_ == RoundStage::kDue) {
      if (turn.is_stop_wanted) consensus_.ProposePause();
      if (consensus_.is_paused()) {
        stage_ = RoundStage::kPaused;
        return {.report = v1::Report()};
      }
      auto message = std::make_shared<v1::Message>();
      consensus_.Announce(*message->mutable_estimate());
      step.broadcast = std::move(message);
      stage_ = RoundStage::kAnnounced;
    }
    if (stage_ == RoundStage::kAnnounced) {
      step.request = consensus_.Probe();
      // Retries may have used up what the chair counted on.
      if (std::ssize(step.request->actions) > turn.allowance)
        step.request.reset();
    }
    return step;
  }

  Step ContinueVerifying(const Turn& turn) {
    if (!verification_) {
      verification_.emplace(seat_, turn.progress.action,
                            VerificationOptions(turn), knowledge_, noise_);
    }
    Step step = Verify(*verification_, turn);
    if (step.report && step.report->check().undefined() &&
        !step.report->action().empty()) {
      consensus_.MoveTo(
          {step.report->action().begin(), step.report->action().end()});
    }
    if (step.report) verification_.reset();
    return step;
  }

  RoundStage stage_ = RoundStage::kPaused;
  Consensus consensus_;
  // For verifying only.
  Noise noise_;
  Knowledge knowledge_;
  std::optional<Verification> verification_;
  ConsensusChair chair_;
};

}  // namespace

std::unique_ptr<Method> MakeConsensus(Seat seat) {
  return std::make_unique<ConsensusMethod>(std::move(seat));
}

}  // namespace nashd
