#include "agent/numeric/study.h"

#include <algorithm>

#include "agent/numeric/footing.h"
#include "agent/numeric/gauge.h"

namespace nashd {

std::vector<Action> Study::NextProbes(int64_t allowance) {
  allowance_ = allowance;
  if (!center_cost_) {
    complete_ = allowance > 0;
    return complete_ ? std::vector<Action>{center_} : std::vector<Action>{};
  }
  if (is_unanswered_) {
    complete_ = false;
    return {};
  }
  if (!task_) waiter_ = task_.emplace(FindFootingAndRun()).handle();
  if (waiter_) std::exchange(waiter_, {}).resume();
  if (std::ssize(probes_) > allowance) {
    complete_ = false;
    probes_.resize(takes_what_fits_ ? std::max<int64_t>(allowance, 0) : 0);
    if (probes_.empty()) waiter_ = {};
  }
  is_unanswered_ = !probes_.empty();
  return std::exchange(probes_, {});
}

void Study::Record(absl::Span<const double> costs) {
  is_unanswered_ = false;
  costs_.assign(costs.begin(), costs.end());
  for (double& cost : costs_) cost = noise_.Observe(cost);
  if (!center_cost_) {
    center_cost_ = costs_[0];
    is_displaced_ = !IsDefined(costs_[0]);
  }
}

Task<> Study::FindFootingAndRun() {
  std::vector<std::vector<Action>> batches;
  if (is_stranded()) batches = FootingCandidates(set_, center_);
  for (size_t k = 0; k < batches.size() && is_stranded(); ++k) {
    const Costs reply = Measure(batches[k]);
    const std::vector<double> costs = co_await reply;
    const auto lowest = std::ranges::min_element(costs);
    if (!IsDefined(*lowest)) continue;
    center_ = batches[k][lowest - costs.begin()];
    center_cost_ = *lowest;
  }
  if (!is_stranded()) co_await Run();
}

Task<std::optional<Action>> Study::Try(Task<> task) {
  struct Attempt : std::suspend_always {
    std::coroutine_handle<> await_suspend(std::coroutine_handle<> self) const {
      study->fallback_ = self;
      return inner->await_suspend(self);
    }

    Study* study;
    Task<>* inner;
  };
  const Attempt attempt{.study = this, .inner = &task};
  co_await attempt;
  fallback_ = std::noop_coroutine();
  co_return std::exchange(obstacle_, std::nullopt);
}

Study::Retreat Study::RetreatFrom(Action obstacle) {
  obstacle_ = std::move(obstacle);
  return {.fallback = fallback_};
}

Study::Costs Study::Measure(std::vector<Action> actions) {
  probes_ = std::move(actions);
  takes_what_fits_ = false;
  return {.study = this};
}

Task<> Study::Explore(std::vector<Job> jobs) {
  while (!jobs.empty()) {
    std::vector<Job> unfinished;
    std::vector<std::pair<Explorer*, double>> askers;
    std::vector<Action> actions;
    for (const Job& job : jobs) {
      const std::vector<double> positions = job.explorer->Next();
      if (!positions.empty()) unfinished.push_back(job);
      for (const double position : positions) {
        if (position == job.line->origin) {
          job.explorer->Add(position, *center_cost_);
          continue;
        }
        askers.emplace_back(job.explorer, position);
        actions.push_back(job.line->At(position, set_, center_));
      }
    }
    jobs = std::move(unfinished);
    if (actions.empty()) continue;
    const Costs reply = Measure(std::move(actions));
    takes_what_fits_ = true;
    const std::vector<double> costs = co_await reply;
    for (size_t k = 0; k < costs.size(); ++k)
      askers[k].first->Add(askers[k].second, costs[k]);
    if (!complete_) co_await std::suspend_always();
  }
}

Task<> Study::GaugeNoise(Line line, int samples) {
  if (!noise_.NeedsGauging(*center_cost_)) co_return;
  NoiseGauge gauge(line, *center_cost_, samples, noise_);
  std::vector<Job> jobs(1, {&line, &gauge});
  co_await Explore(std::move(jobs));
}

}  // namespace nashd
