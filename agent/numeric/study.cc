#include "agent/numeric/study.h"

#include <algorithm>

namespace nashd {

std::vector<Action> Study::NextProbes(int64_t allowance) {
  if (!complete_) return {};
  if (!center_cost_) {
    complete_ = allowance > 0;
    return complete_ ? std::vector<Action>{center_} : std::vector<Action>{};
  }
  probes_.clear();
  while (probes_.empty()) {
    if (jobs_.empty()) StartNextStage(allowance);
    if (jobs_.empty()) return {};
    CollectProbes();
  }
  if (std::ssize(probes_) > allowance) {
    probes_.resize(std::max<int64_t>(allowance, 0));
    complete_ = false;
  }
  std::vector<Action> actions;
  actions.reserve(probes_.size());
  for (const Probe& probe : probes_) {
    actions.push_back(probe.job.line->At(probe.position, set_, center_));
  }
  return actions;
}

void Study::Record(absl::Span<const double> costs) {
  for (const double cost : costs) noise_.Observe(cost);
  if (!center_cost_) center_cost_ = costs[0];
  for (size_t k = 0; k < probes_.size(); ++k) {
    probes_[k].job.explorer->Add(probes_[k].position, costs[k]);
  }
}

void Study::Explore(const Line& line, Explorer& explorer) {
  jobs_.push_back({&line, &explorer});
}

void Study::CollectProbes() {
  std::vector<Job> unfinished;
  for (const Job& job : jobs_) {
    const std::vector<double> positions = job.explorer->Next();
    if (!positions.empty()) unfinished.push_back(job);
    for (const double position : positions) {
      if (position == job.line->origin && job.line->shift.empty()) {
        job.explorer->Add(position, *center_cost_);
      } else {
        probes_.push_back({job, position});
      }
    }
  }
  jobs_ = std::move(unfinished);
}

void Study::StartNextStage(int64_t allowance) {
  if (stage_ == 0 && !gauge_ && !lines_.empty() &&
      noise_.NeedsGauging(*center_cost_)) {
    const Line& longest =
        *std::max_element(lines_.begin(), lines_.end(), [](auto& a, auto& b) {
          return a.length() / a.scale < b.length() / b.scale;
        });
    gauge_ = std::make_unique<NoiseGauge>(longest, *center_cost_, noise_);
    Explore(longest, *gauge_);
  } else {
    Plan(stage_++, allowance);
  }
}

}  // namespace nashd
