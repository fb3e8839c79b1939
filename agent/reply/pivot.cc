#include "agent/reply/pivot.h"

#include <algorithm>

namespace nashd {

double SweepMemory::SmoothRoom(const ActionSet& set, const Action& action,
                               int component) const {
  double room = Room(set, action, component);
  for (const ComponentMemory::Kink& kink : components[component].kinks()) {
    room = std::min(room, std::abs(kink.position - action[component]));
  }
  return room;
}

std::optional<int> SweepMemory::Roomiest(const ActionSet& set,
                                         const Action& action) const {
  const std::vector<int> free = set.FreeComponents();
  if (!set.sum || free.empty()) return std::nullopt;
  return *std::ranges::max_element(
      free, {}, [&](int j) { return SmoothRoom(set, action, j); });
}

void SweepMemory::ChoosePivot(const ActionSet& set, const Action& action) {
  const std::optional<int> best = Roomiest(set, action);
  if (!best || (pivot && SmoothRoom(set, action, *pivot) >=
                             0.03 * SmoothRoom(set, action, *best)))
    return;
  pivot = best;
  for (ComponentMemory& component : components) component.StartGeneration();
}

void SweepMemory::KeepPivotSmooth(const Action& action, Line& line) const {
  for (const ComponentMemory::Kink& kink : components[*pivot].kinks()) {
    const double distance = kink.position - action[*pivot];
    line.Restrict(distance > 0 ? -1 : 1, 0.99 * std::abs(distance));
  }
}

std::optional<KinkProbe> KinkProbe::For(const Line& line, const Minimum& kink,
                                        const ActionSet& set,
                                        const Action& center) {
  const int own = line.direction[0].first, pivot = line.direction[1].first;
  KinkProbe probe;
  probe.line_ = line;
  probe.position_ = kink.position;
  probe.side_ = 3 * kink.blur;
  probe.if_pivots_ = {center[pivot] - (kink.position - line.origin),
                      kink.right_slope - kink.left_slope};
  const double nudge = 10 * probe.side_, place = probe.if_pivots_.position;
  if (std::min({kink.position - line.low, line.high - kink.position,
                place - set.min[pivot], set.max[pivot] - place}) < 2 * nudge) {
    return std::nullopt;
  }
  for (const int third : set.FreeComponents()) {
    if (third == own || third == pivot || set.range(third) < 2 * nudge)
      continue;
    const double inward =
        center[third] + nudge <= set.max[third] ? nudge : -nudge;
    probe.line_.shift = {{third, inward}, {pivot, -inward}};
    return probe;
  }
  return std::nullopt;
}

std::vector<double> KinkProbe::Next() {
  if (!samples_.empty()) return {};
  return {position_ - side_, position_, position_ + side_};
}

std::optional<ComponentMemory::Kink> KinkProbe::PivotsKink() const {
  if (samples_.size() < 3) return std::nullopt;
  const double own_jump =
      Slope(samples_[1], samples_[2]) - Slope(samples_[0], samples_[1]);
  if (own_jump > 0.75 * if_pivots_.jump) return std::nullopt;
  return ComponentMemory::Kink{if_pivots_.position,
                               if_pivots_.jump - std::max(own_jump, 0.0)};
}

}  // namespace nashd
