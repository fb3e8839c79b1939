#include "agent/compat/drift.h"

#include <algorithm>

namespace nashd {
namespace {

// The most that one auction lets plans drift: in units, and relative to their
// size.
constexpr double kDriftInUnits = 1e-3, kRelativeDrift = 0.01;
// Replies that are this many steps away do not draw the plans.
constexpr double kIndifferentSteps = 100;

}  // namespace

void AllowForDrift(const CostModel& model, v1::Survey& survey) {
  if (!model.IsPolyhedral()) return;
  for (const int j : model.frame().MovingComponents()) {
    survey.set_action_errors(
        j, std::max(survey.action_errors(j),
                    kDriftInUnits * model.frame().units()[j]));
  }
}

bool IsDrifting(const Plan& plan) {
  return plan.step <= kRelativeDrift &&
         plan.residual > kIndifferentSteps * plan.step;
}

}  // namespace nashd
