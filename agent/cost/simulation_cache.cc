#include "agent/cost/simulation_cache.h"

#include <algorithm>
#include <cmath>

namespace nashd {
namespace {

constexpr size_t kMostCachedNumbers = 250'000, kNumbersOfOverhead = 16;

}  // namespace

const SimulationCache::Numbers* SimulationCache::Find(
    const Numbers& values) const {
  const auto found = entries_.find(values);
  return is_repeatable_ == true && found != entries_.end() ? &found->second
                                                           : nullptr;
}

void SimulationCache::Add(const Numbers& values, const Numbers& outputs) {
  if (!std::ranges::all_of(outputs,
                           [](double output) { return std::isfinite(output); }))
    return;
  const auto [entry, is_new] = entries_.emplace(values, outputs);
  if (!is_new) {
    is_repeatable_ = is_repeatable_ != false && entry->second == outputs;
    return;
  }
  by_age_.push_back(entry);
  if (by_age_.size() * (values.size() + outputs.size() + kNumbersOfOverhead) >
      kMostCachedNumbers) {
    entries_.erase(by_age_.front());
    by_age_.pop_front();
  }
}

}  // namespace nashd
