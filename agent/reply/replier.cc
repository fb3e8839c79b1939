#include "agent/reply/replier.h"

#include "agent/bids/line_sweep.h"
#include "agent/compat/drift.h"
#include "agent/seek/saved.h"
#include "agent/seek/verifier.h"
#include "agent/source/cuts/carry_over.h"

namespace nashd {
namespace {

// A relative gain beyond this is found some way off.
constexpr double kFarGain = 0.01;

}  // namespace

Method::Step Replier::Next(const Method::Turn& turn) {
  Method::Step step = turn.directive.task() == v1::Directive::TASK_SWEEP
                          ? ContinueSweeping(turn)
                          : ContinueVerifying(turn);
  if (step.report) {
    sweep_.reset();
    verification_.reset();
  }
  return step;
}

void Replier::TakeCosts(absl::Span<const double> costs) {
  sweep_ ? sweep_->Record(costs) : verification_->Record(costs);
}

// Cuts are exact for a parabola with kinks, and know the ties of a straight
// cost. A scalar gives them up once they prove wrong, unless it has to quote
// from them.
Source& Replier::ChooseSource(const v1::Directive& directive) {
  const std::optional<Learning>& learning = cuts_.knowledge().learning;
  const bool are_cuts_wrong =
      learning && (learning->model.focus || learning->damping > kLeastDamping);
  uses_line_ |= are_cuts_wrong && seat_.set.IsInterval() &&
                directive.protocol() == v1::Directive::PROTOCOL_CLEARING;
  return uses_line_ ? static_cast<Source&>(line_) : cuts_;
}

Method::Step Replier::ContinueSweeping(const Method::Turn& turn) {
  const Game& game = *seat_.game;
  Progress& progress = turn.progress;
  if (!sweep_ && seat_.set.IsInterval() && !turn.directive.wants_surveys()) {
    sweep_ = std::make_unique<LineSweep>(seat_, progress.action, turn.directive,
                                         line_memory_, noise_);
  } else if (!sweep_) {
    sweep_ = std::make_unique<ProgramSweep>(
        seat_, progress.action, turn.directive, ChooseSource(turn.directive),
        surveys_, noise_);
  }
  int64_t allowance = turn.allowance;
  if (game.stop.max_measurements) {
    allowance -= VerificationReserve(game, seat_.self, IsNoisy(progress));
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
    if (report.has_survey() && !turn.directive.wants_surveys())
      quoter().TurnIntoBids(
          cuts_.minimum(),
          ToVector(seat_.PricePerComponent(turn.directive.prices())), report);
    if (report.has_survey() && !noise_.IsPresent(*sweep_->center_cost()) &&
        turn.directive.protocol() != v1::Directive::PROTOCOL_CLEARING)
      AllowForDrift(cuts_.knowledge().learning->model,
                    *report.mutable_survey());
    progress.ForgetGap();
    progress.gap = outlook.gap;
    progress.disagreement = outlook.distance;
    turn.history.Note(progress, false);
  }
  return {.report = std::move(report)};
}

Method::Step Replier::ContinueVerifying(const Method::Turn& turn) {
  if (!verification_) {
    Verification::Options options = VerificationOptions(turn);
    options.repeats = RepeatsUnder(turn.directive);
    verification_.emplace(seat_, turn.progress.action, options,
                          cuts_.knowledge(), noise_);
  }
  Method::Step step = Verify(*verification_, turn);
  if (step.report && step.report->check().gain() > kFarGain)
    line_memory_.Forget();
  return step;
}

bool Replier::CanSave() const {
  return !(sweep_ && sweep_->center_cost()) &&
         !(verification_ && verification_->center_cost());
}

std::string Replier::Save() const {
  return ToBytes(noise_, line_memory_, cuts_.knowledge(), line_, uses_line_,
                 surveys_);
}

bool Replier::Load(const std::string& saved) {
  return FromBytes(saved, noise_, line_memory_, cuts_.knowledge(), line_,
                   uses_line_, surveys_);
}

std::string Replier::Legacy() const {
  return ToBytes(seat_.set, ToBytes(cuts_.knowledge()));
}

void Replier::Inherit(const std::string& legacy) {
  ActionSet set;
  std::string saved;
  if (!FromBytes(legacy, set, saved) || set.size() != seat_.set.size()) return;
  Knowledge earlier(set);
  if (!FromBytes(saved, earlier)) return;
  if (set == seat_.set) {
    FromBytes(saved, cuts_.knowledge());
  } else {
    CarryOver(earlier, cuts_.knowledge());
  }
}

}  // namespace nashd
