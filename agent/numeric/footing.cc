#include "agent/numeric/footing.h"

#include <algorithm>
#include <bit>

#include "agent/numeric/random.h"
#include "agent/numeric/scale.h"

namespace nashd {
namespace {

constexpr int kCoarseTries = 12, kFineTries = 48;
// Ladders shrink by this factor down to a step of this length, or of this part
// of a short range.
constexpr double kRungRatio = 4, kShortestRung = 1e-3;
constexpr int kMostRungs = 24;

class Candidates {
 public:
  Candidates(const ActionSet& set, const Action& action)
      : set_(set),
        action_(action),
        random_(std::bit_cast<uint64_t>(action[0])) {}

  std::vector<Action> Beside(double part_of_size) {
    const Scale scale(action_);
    Action ahead = action_, behind = action_;
    for (int j = 0; j < set_.size(); ++j) {
      const double step = part_of_size * (0.5 + random_.Uniform() / 2) *
                          scale.Of(action_[j], set_.range(j)) *
                          (random_.Below(2) == 0 ? 1 : -1);
      ahead[j] += step;
      behind[j] -= step;
    }
    return InSet({ahead, behind});
  }

  // Every other one is on the diagonal.
  std::vector<Action> Across(int count) {
    std::vector<Action> actions;
    for (int k = 0; k < count; ++k) {
      Action& action = actions.emplace_back(
          OnDiagonal(set_, (k + random_.Uniform()) / count));
      for (int j = 0; j < set_.size() && k % 2 == 1 && set_.size() > 1; ++j)
        action[j] = std::lerp(set_.min[j], set_.max[j], random_.Uniform());
    }
    return InSet(std::move(actions));
  }

  std::vector<Action> Ladders() const {
    double range = 0;
    for (int j = 0; j < set_.size(); ++j)
      range = std::max(range, set_.range(j));
    std::vector<Action> actions = {set_.min, set_.max, Action(set_.size(), 0)};
    const double least = kShortestRung / std::max(range, 1.0);
    for (int rung = 2; rung < kMostRungs; ++rung) {
      const double part = std::pow(kRungRatio, -rung);
      if (part < least) break;
      actions.push_back(OnDiagonal(set_, part));
      actions.push_back(OnDiagonal(set_, 1 - part));
      for (const double sign : {-1, 1})
        actions.emplace_back(set_.size(), sign * part * range);
    }
    return InSet(std::move(actions));
  }

 private:
  std::vector<Action> InSet(std::vector<Action> actions) const {
    for (Action& action : actions) set_.Project(action);
    std::ranges::sort(actions);
    actions.erase(std::unique(actions.begin(), actions.end()), actions.end());
    std::erase(actions, action_);
    return actions;
  }

  const ActionSet& set_;
  const Action& action_;
  Random random_;
};

}  // namespace

Action OnDiagonal(const ActionSet& set, double part) {
  Action action(set.size());
  for (int j = 0; j < set.size(); ++j)
    action[j] = std::lerp(set.min[j], set.max[j], part);
  set.Project(action);
  return action;
}

std::vector<std::vector<Action>> FootingCandidates(const ActionSet& set,
                                                   const Action& action) {
  Candidates candidates(set, action);
  std::vector<std::vector<Action>> batches;
  for (const double part : {1e-8, 1e-6, 1e-4, 1e-2})
    batches.push_back(candidates.Beside(part));
  batches.push_back(candidates.Across(kCoarseTries));
  batches.push_back(candidates.Ladders());
  batches.push_back(candidates.Across(kFineTries));
  std::erase_if(batches, [](const auto& batch) { return batch.empty(); });
  return batches;
}

}  // namespace nashd
