#include "agent/crowd/crowd_chair.h"

#include "agent/game/build_limits.h"

namespace nashd {
namespace {

// The first stage's damping, per relative distance to the replies.
constexpr double kDampingPerResidual = 0.3;
// A limit that is exceeded by less, relative to its terms, is met up to
// rounding.
constexpr double kExactLimit = 1e-12;

}  // namespace

v1::Directive CrowdChair::Decide(const v1::Directive& last, int64_t round,
                                 Reports reports) {
  switch (last.task()) {
    case v1::Directive::TASK_SWEEP:
      return AfterSweep(last, reports);
    case v1::Directive::TASK_QUOTE:
      return AfterQuotes(last, reports);
    case v1::Directive::TASK_VERIFY:
      // An end repeats the last directive, which must not move anyone again.
      return AfterVerifying(Stay(v1::Directive::TASK_VERIFY, round, last),
                            reports);
    case v1::Directive::TASK_MOVE:
      return Approach(round, reports);
    default:
      Open(reports);
      return Approach(round, reports);
  }
}

v1::Directive CrowdChair::Approach(int64_t round, Reports reports) {
  const auto& readings = reports[0]->tally().readings();
  plan_ = {.profile = {readings.begin(), readings.end()}};
  if (DescribeExcess(game_.crowd->limits, readings).empty())
    return Enter(round, plan_, reports);
  OpenNearest(Phase::kApproaching);
  return At(v1::Directive::TASK_QUOTE, round, readings, v1::Crowd::MOVE_NONE);
}

void CrowdChair::OpenNearest(Phase phase) {
  phase_ = phase;
  clearing_.Open(ToVector(plan_.profile),
                 Vector::Zero(std::ssize(game_.limits)), 0,
                 Clearing::Goal::kNearest);
}

v1::Directive CrowdChair::AfterSweep(const v1::Directive& last,
                                     Reports reports) {
  const v1::Tally& tally = reports[0]->tally();
  const v1::Tally::Sweep& sweep = tally.sweep();
  if (auto instead =
          Salvage(last, tally.has_sweep() && !sweep.incomplete(), reports))
    return *instead;
  plan_ = {.profile = {last.crowd().readings().begin(),
                       last.crowd().readings().end()},
           .prices = prices(),
           .residual = sweep.residual(),
           .noise = sweep.noise(),
           .merit = sweep.merit(),
           .is_provisional = sweep.provisional()};
  phase_ = Phase::kCoupled;
  // Until the total has moved once, nobody knows its effect. Without it, like
  // players all jump to one component, and no price divides them.
  clearing_.Open(ToVector(plan_.profile), ToVector(plan_.prices),
                 kDampingPerResidual * std::min(sweep.merit(), 1.0),
                 last.round() == 0 ? Clearing::Goal::kFirstStage
                                   : Clearing::Goal::kEquilibrium);
  return Stay(v1::Directive::TASK_QUOTE, last.round(), last);
}

v1::Directive CrowdChair::AfterQuotes(const v1::Directive& last,
                                      Reports reports) {
  const v1::Tally& tally = reports[0]->tally();
  if (auto instead = Interrupt(last, tally.has_quotes(), reports))
    return *instead;
  const Clearing::Outcome outcome = clearing_.Take(tally);
  const bool has_recentered = clearing_.has_recentered();
  bool is_open = outcome == Clearing::Outcome::kOpen;
  if (!is_open) plan_.profile = ToList(clearing_.readings());
  if (!is_open && phase_ == Phase::kCoupled) {
    plan_.prices = ToList(clearing_.prices());
    plan_.step = outcome == Clearing::Outcome::kCleared ? clearing_.step()
                 : outcome == Clearing::Outcome::kApproached
                     ? std::max(clearing_.step(), plan_.residual)
                     : HUGE_VAL;
    is_open =
        !std::ranges::all_of(game_.crowd->limits, [&](const Limit& limit) {
          return limit.IsMet(plan_.profile, kExactLimit);
        });
    if (is_open) OpenNearest(Phase::kPolishing);
  }
  v1::Directive next =
      is_open ? Stay(v1::Directive::TASK_QUOTE, last.round(), last)
      : phase_ == Phase::kApproaching ? Enter(last.round(), plan_, reports)
                                      : Follow(plan_, last, reports);
  next.mutable_crowd()->set_recenter(has_recentered);
  return next;
}

void CrowdChair::Bookmark(const v1::Directive& last) {
  bookmark_.assign(last.crowd().readings().begin(),
                   last.crowd().readings().end());
  is_bookmark_due_ = true;
}

v1::Directive CrowdChair::Land(const Leap& leap, int64_t round,
                               const v1::Directive& /*last*/,
                               Reports /*reports*/) {
  v1::Directive directive = At(v1::Directive::TASK_MOVE, round, {}, leap.move);
  directive.mutable_crowd()->set_part(leap.part);
  if (leap.mover) directive.mutable_crowd()->set_mover(*leap.mover);
  return directive;
}

std::string CrowdChair::ExcessAt(const v1::Directive& last) const {
  return DescribeExcess(game_.crowd->limits, last.crowd().readings());
}

v1::Directive CrowdChair::At(Task task, int64_t round,
                             absl::Span<const double> readings,
                             v1::Crowd::Move move) {
  v1::Directive directive = Call(task, round);
  v1::Crowd& crowd = *directive.mutable_crowd();
  crowd.set_move(move);
  crowd.set_bookmark(std::exchange(is_bookmark_due_, false));
  crowd.set_forget(std::exchange(is_forgetting_due_, false));
  crowd.mutable_readings()->Add(readings.begin(), readings.end());
  if (task == v1::Directive::TASK_QUOTE)
    *crowd.mutable_question() = clearing_.Question();
  return directive;
}

}  // namespace nashd
