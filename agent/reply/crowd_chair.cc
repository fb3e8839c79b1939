#include "agent/reply/crowd_chair.h"

#include "agent/game/build_limits.h"

namespace nashd {

v1::Directive CrowdChair::Decide(const v1::Directive& last, int64_t round,
                                 Reports reports) {
  switch (last.task()) {
    case v1::Directive::TASK_SWEEP:
      return AfterSweep(last, reports);
    case v1::Directive::TASK_QUOTE:
    case v1::Directive::TASK_CLEAR:
      return AfterAnswers(last, reports);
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
  const Plan here{.profile = {readings.begin(), readings.end()}};
  if (CanEnter(game_.crowd->limits, here.profile, round))
    return Enter(round, here, reports);
  return PlanNearest(here.profile, At(v1::Directive::TASK_UNSPECIFIED, round,
                                      readings, v1::Crowd::MOVE_NONE));
}

v1::Directive CrowdChair::AfterSweep(const v1::Directive& last,
                                     Reports reports) {
  const v1::Tally& tally = reports[0]->tally();
  if (auto instead = Salvage(
          last, tally.has_sweep() && !tally.sweep().incomplete(), reports))
    return *instead;
  return PlanAfter(last, reports);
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
  return directive;
}

}  // namespace nashd
