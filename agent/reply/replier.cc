#include "agent/reply/replier.h"

#include "agent/bids/line_sweep.h"
#include "agent/compat/drift.h"
#include "agent/seek/saved.h"
#include "agent/seek/verifier.h"
#include "agent/source/cuts/carry_over.h"
#include "agent/verify/confirmation.h"

namespace nashd {
namespace {

// A relative gain beyond this is found some way off.
constexpr double kFarGain = 0.01;

}  // namespace

Replier::Replier(const Seat& seat)
    : seat_(seat), cuts_(seat.set), line_(seat.set, line_memory_) {
  if (seat.reads_cost()) formula_.emplace(*seat.written, seat.set);
  UseSource();
}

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

// Bids and quotes are made from measurements.
bool Replier::Reads(const v1::Directive& directive) const {
  return formula_ && directive.protocol() == v1::Directive::PROTOCOL_CLEARING;
}

// Cuts are exact for a parabola with kinks, and know the ties of a straight
// cost. A scalar gives them up once they prove wrong, unless it has to quote
// from them.
void Replier::ChooseSource(const v1::Directive& directive) {
  const std::optional<Learning>& learning = cuts_.knowledge().learning;
  const bool are_cuts_wrong =
      learning && (learning->model.focus || learning->damping > kLeastDamping);
  if (Reads(directive)) {
    kind_ = SourceKind::kFormula;
    formula_->Face(seat_.OthersIn(directive.profile()));
  } else if (are_cuts_wrong && seat_.set.IsInterval() &&
             directive.protocol() == v1::Directive::PROTOCOL_CLEARING) {
    kind_ = SourceKind::kLine;
  }
  UseSource();
}

void Replier::UseSource() {
  if (kind_ == SourceKind::kFormula && formula_) {
    source_ = &*formula_;
    return;
  }
  source_ = kind_ == SourceKind::kLine ? static_cast<Source*>(&line_) : &cuts_;
  if (seat_.parts) source_ = &on_net_.emplace(*source_, *seat_.parts);
}

Method::Step Replier::ContinueSweeping(const Method::Turn& turn) {
  const Game& game = *seat_.game;
  Progress& progress = turn.progress;
  if (!sweep_ && seat_.set.IsInterval() && !seat_.parts &&
      !turn.directive.wants_surveys()) {
    sweep_ = std::make_unique<LineSweep>(seat_, progress.action, turn.directive,
                                         line_memory_, noise_);
  } else if (!sweep_) {
    ChooseSource(turn.directive);
    sweep_ = std::make_unique<ProgramSweep>(
        seat_, progress.plan(), turn.directive, *source_, surveys_, noise_);
  }
  int64_t allowance = turn.allowance;
  if (game.stop.max_measurements && !Reads(turn.directive)) {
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
    Inquiry::Options options = VerificationOptions(turn);
    options.repeats = RepeatsUnder(turn.directive);
    const Action& plan = turn.progress.plan();
    if (Reads(turn.directive)) {
      formula_->Face(seat_.OthersIn(options.profile));
      verification_ = std::make_unique<Confirmation>(seat_, plan, options,
                                                     *formula_, noise_);
    } else {
      verification_ = std::make_unique<Verification>(seat_, plan, options,
                                                     cuts_.knowledge(), noise_);
    }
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
  return ToBytes(noise_, line_memory_, cuts_.knowledge(), line_, kind_,
                 surveys_, formula_ ? ToBytes(*formula_) : "");
}

bool Replier::Load(const std::string& saved) {
  std::string of_formula;
  const bool is_loaded =
      FromBytes(saved, noise_, line_memory_, cuts_.knowledge(), line_, kind_,
                surveys_, of_formula) &&
      (!formula_ || FromBytes(of_formula, *formula_));
  UseSource();
  return is_loaded;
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
