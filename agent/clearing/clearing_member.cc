#include "agent/clearing/clearing_member.h"

namespace nashd {

void ClearingMember::Open(const v1::Clearing& question, const Outset& outset) {
  const Interaction interaction = FromWire(question.interaction(), *seat_.game);
  Ties ties = Readings(*seat_.game, interaction, question.left_out())
                  .TiesOf(seat_.self, outset.cost_unit);
  if (outset.total_fit != nullptr && !question.nearest())
    ties.per_shift = ties.per_own_move =
        outset.cost_unit * outset.total_fit->Rates(seat_.set.size());
  const Action& action =
      question.from_result() && !result_.empty() ? result_ : outset.action;
  side_.emplace(question.nearest() ? ActionProgram::Nearest(seat_.set, action)
                                   : outset.source.ProgramAt(action),
                ties, seat_.IsUnderLimits());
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
    side_.reset();
  }
  return *std::move(answer);
}

}  // namespace nashd
