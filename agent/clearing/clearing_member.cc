#include "agent/clearing/clearing_member.h"

#include "agent/seek/tally.h"
#include "agent/source/formula/formula_source.h"
#include "agent/source/formula/lifted_program.h"

namespace nashd {

ActionProgram ClearingMember::NearestProgramAt(const Action& plan) const {
  return seat_.written ? NearestProgram(seat_.written->set, plan)
                       : ActionProgram::Nearest(seat_.set, plan);
}

void ClearingMember::Open(const v1::Clearing& question, const Outset& outset) {
  const Interaction interaction = FromWire(question.interaction(), *seat_.game);
  Ties ties = Readings(*seat_.game, interaction, question.left_out())
                  .TiesOf(seat_.self, outset.cost_unit);
  const Action& plan =
      question.from_result() && !result_.empty() ? result_ : outset.plan;
  if (question.nearest()) {
    side_.emplace(NearestProgramAt(plan), ties, seat_.IsUnderLimits());
    return;
  }
  ActionProgram own = outset.source.ProgramAt(plan);
  const std::optional<Vector> rates = outset.source.Rates();
  if (outset.total_fit == nullptr) {
    // Then the chair fits the tilts, which is exact only if there are none.
    own.is_exact = own.is_exact && rates->isZero(0);
  } else if (rates && !outset.is_uncoupled) {
    ties.per_shift = ties.per_own_move = SparseDiagonal(*rates);
  } else {
    own.is_exact = false;
    ties.per_shift = ties.per_own_move =
        outset.cost_unit * outset.total_fit->Rates(seat_.player().set.size());
  }
  side_.emplace(std::move(own), ties, seat_.IsUnderLimits());
}

double ClearingMember::StepFrom(const Action& plan, const Action& rounding,
                                const Scale& scale) const {
  double largest = 0;
  for (const int j : seat_.set.FreeComponents()) {
    const double step =
        std::abs(result_[j] - plan[j]) - (rounding.empty() ? 0 : rounding[j]);
    largest =
        std::max(largest, Tame(step / scale.Of(plan[j], seat_.set.range(j))));
  }
  return largest;
}

v1::Tally::Cleared ClearingMember::Answer(const v1::Clearing& question,
                                          const Outset& outset) {
  if (question.step() == v1::Clearing::STEP_OPEN) {
    Open(question, outset);
    return side_->Scales();
  }
  std::optional<v1::Tally::Cleared> answer =
      side_ ? side_->Take(question) : std::nullopt;
  if (!answer) return {};
  if (question.step() == v1::Clearing::STEP_FINISH) {
    result_ = side_->Result(seat_.set);
    seat_.Project(result_);
    side_.reset();
  }
  return *std::move(answer);
}

}  // namespace nashd
