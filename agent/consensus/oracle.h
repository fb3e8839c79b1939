#ifndef AGENT_CONSENSUS_ORACLE_H_
#define AGENT_CONSENSUS_ORACLE_H_

#include <vector>

#include "agent/numeric/action_set.h"
#include "agent/numeric/random.h"

namespace nashd {

// One draw of the paper's gradient-free oracle, which compares the cost at an
// action with that at action + mu * xi.
struct OracleDraw {
  // `action` must be inside `set`, and the probe will be. Away from the bounds
  // xi is standard normal, within the plane of a fixed total if there is one.
  // Near them it is along one random component, mirrored or shortened to fit.
  // Under constraints it is projected onto a random face of the set instead.
  OracleDraw(const ActionSet& set, const Action& action, double smoothing,
             Random random);

  std::vector<double> Gradient(double cost_at_action,
                               double cost_at_probe) const;

  Action probe;
  double mu;
  std::vector<double> xi;
  // Whether xi was fitted to the boundary in one of those ways.
  bool is_along_edge = false;
};

}  // namespace nashd

#endif  // AGENT_CONSENSUS_ORACLE_H_
