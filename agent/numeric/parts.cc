#include "agent/numeric/parts.h"

#include <cmath>

namespace nashd {

Action Parts::NetOf(absl::Span<const double> plan) const {
  Action action(size());
  for (int j = 0; j < size(); ++j) action[j] = net[j].At(plan);
  actions.Project(action);
  return action;
}

std::vector<double> Parts::MoveOf(absl::Span<const double> move) const {
  std::vector<double> moved(size(), 0);
  for (int j = 0; j < size(); ++j) {
    for (const auto& [k, weight] : net[j].terms) moved[j] += weight * move[k];
  }
  return moved;
}

std::vector<double> Parts::ReachOf(absl::Span<const double> sizes) const {
  std::vector<double> reach(size(), 0);
  for (int j = 0; j < size(); ++j) {
    for (const auto& [k, weight] : net[j].terms)
      reach[j] += std::abs(weight) * sizes[k];
  }
  return reach;
}

std::vector<double> Parts::SlopesOf(absl::Span<const double> of_net) const {
  std::vector<double> slopes(plan_size(), 0);
  for (int j = 0; j < size(); ++j) {
    for (const auto& [k, weight] : net[j].terms)
      slopes[k] += weight * of_net[j];
  }
  return slopes;
}

}  // namespace nashd
