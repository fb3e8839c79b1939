#include "agent/verify/confirmation.h"

#include <algorithm>

namespace nashd {

Task<> Confirmation::Run() {
  appraisal_ = source_.Appraise(
      center(), ToVector(seat_.PricePerComponent(options_.prices)));
  if (!appraisal_) co_return;
  const Costs reply = Measure(std::vector(1, appraisal_->best));
  const std::vector<double> costs = co_await reply;
  const auto agrees = [&](double measured, double read) {
    return std::abs(measured - read) <= appraisal_->cost_rounding;
  };
  is_confirmed_ = agrees(*center_cost(), appraisal_->cost) &&
                  agrees(costs[0], appraisal_->best_cost);
}

Inquiry::Result Confirmation::result() const {
  Result result{.best_plan = center()};
  if (complete()) result.bound = 1;
  if (!is_confirmed_) return result;
  const FormulaSource::Appraisal& found = *appraisal_;
  if (!found.is_allowed) {
    result.gain = 1;
    result.best_plan = found.best;
    return result;
  }
  const PricedSlack slack = FindPricedSlack();
  result.gap = std::max(found.gain, 0.0);
  result.gap_bound = found.bound + slack.worth;
  result.gain = Relative(found.gain - found.gain_rounding, found.yardstick);
  result.bound =
      std::max(Relative(found.bound - found.bound_rounding, found.yardstick),
               slack.part);
  // No plan costs more than another.
  if (found.yardstick == 0) result.bound = slack.part;
  // Among plans that tie, the best is anywhere.
  if (result.gain <= (found.has_ties ? tolerance() : 0)) return result;
  result.best_plan = found.best;
  const Scale scale(center(), TypicalSize(options_.profile));
  for (const int j : set().FreeComponents()) {
    result.distance =
        std::max(result.distance, std::abs(found.best[j] - center()[j]) /
                                      scale.Of(center()[j], set().range(j)));
  }
  return result;
}

}  // namespace nashd
