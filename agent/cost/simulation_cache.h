#ifndef AGENT_COST_SIMULATION_CACHE_H_
#define AGENT_COST_SIMULATION_CACHE_H_

#include <deque>
#include <map>
#include <optional>
#include <vector>

namespace nashd {

// A model's outputs by all that went in, so that a simulation is reused when
// only the other players have moved. Noise must not be frozen, so nothing is
// reused until one repeat has given the same bits.
class SimulationCache {
 public:
  using Numbers = std::vector<double>;

  // Null if the model must be run.
  const Numbers* Find(const Numbers& values) const;
  // `values` must be finite. It forgets the oldest beyond a few megabytes.
  void Add(const Numbers& values, const Numbers& outputs);

 private:
  using Entries = std::map<Numbers, Numbers>;

  Entries entries_;
  std::deque<Entries::iterator> by_age_;
  std::optional<bool> is_repeatable_;
};

}  // namespace nashd

#endif  // AGENT_COST_SIMULATION_CACHE_H_
