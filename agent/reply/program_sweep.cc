#include "agent/reply/program_sweep.h"

#include <algorithm>

#include "agent/numeric/noisy_search.h"
#include "agent/seek/tally.h"

namespace nashd {

int RepeatsUnder(const v1::Directive& directive) {
  return std::max(1, directive.samples() / NoisySearch::kLeastSamples);
}

Task<> ProgramSweep::Run() {
  const Source::Terms terms{
      .prices = ToVector(seat_.PricePerComponent(directive_.prices())),
      .tolerance = seat_.game->stop.tolerance,
      .repeats = RepeatsUnder(directive_),
      .seed = seat_.game->seed,
      .player = seat_.self,
      .round = directive_.round()};
  reply_ = co_await source_.Refine(*this, terms);
}

Vector ProgramSweep::OthersTotal() const {
  Vector total = Vector::Zero(seat_.player().set.size());
  for (const Player& other : seat_.game->players) {
    if (&other != &seat_.player() && other.set.size() == total.size())
      total += ToVector(other.In(directive_.profile()));
  }
  return total;
}

Sweep::Outlook ProgramSweep::Finish(v1::Report& report) {
  const Vector total = OthersTotal();
  Source::Tilt tilt = source_.TakeTilt();
  if (memory_.cost_unit == 0) {
    const bool hides_unit =
        !seat_.IsUnderLimits() && !source_.Compliance(1).isZero(0);
    memory_ = {hides_unit ? source_.stiffness() : 1, total};
    tilt.change.setZero();
  }
  const Vector shift = total - std::exchange(memory_.others_total, total);
  report.mutable_action()->Add(reply_.plan.begin(), reply_.plan.end());
  v1::Survey& survey = *report.mutable_survey();
  PutTame(Vector(tilt.change / memory_.cost_unit), *survey.mutable_tilt());
  PutTame(Vector(tilt.errors / memory_.cost_unit),
          *survey.mutable_tilt_errors());
  PutTame(source_.Felt(shift), *survey.mutable_total_shift());
  PutTame(source_.Compliance(source_.stiffness() / memory_.cost_unit),
          *survey.mutable_compliance());
  PutTame(reply_.errors, *survey.mutable_action_errors());
  survey.set_provisional(!reply_.is_right);
  return {std::max(reply_.gain, RoundingError(*center_cost(), 0) / 4),
          MaxNorm(ToVector(reply_.plan) - ToVector(center()))};
}

}  // namespace nashd
