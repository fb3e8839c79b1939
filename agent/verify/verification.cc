#include "agent/verify/verification.h"

#include <algorithm>

namespace nashd {
namespace {

constexpr int kScalarGridPoints = 16;
constexpr int kLeastGridPoints = 5;
constexpr int kExtraRandomLines = 6;
constexpr int kPromisingLines = 4;

int GridPoints(int dimensions) {
  return std::max(kLeastGridPoints,
                  kScalarGridPoints / std::max(dimensions, 1));
}

}  // namespace

double Resolution(const Game& game) {
  return std::clamp(0.01 * game.stop.tolerance, 1e-12, 1e-5);
}

int64_t VerificationReserve(const Game& game, int player, bool is_noisy) {
  const int dimensions = game.players[player].set.Dimensions();
  const int lines = dimensions <= 1
                        ? dimensions
                        : 2 * dimensions + kExtraRandomLines + kPromisingLines;
  const int points = GridPoints(dimensions);
  const int64_t usual =
      is_noisy ? 13 + lines * (5 * points + 16) : 4 + lines * (2 * points + 10);
  return std::min(usual,
                  (game.stop.max_measurements.value_or(2 * usual) + 1) / 2);
}

Verification::Verification(const Game& game, int self,
                           absl::Span<const double> profile, int64_t round,
                           double least_spread, Noise& noise)
    : Study(game.players[self].set, noise),
      game_(game),
      scale_(profile),
      random_(~game.seed, self, round),
      least_spread_(least_spread),
      grid_points_(GridPoints(set_.Dimensions())) {
  const absl::Span<const double> own = game.players[self].In(profile);
  center_.assign(own.begin(), own.end());
  for (const Limit& limit : game.limits) {
    const auto terms = limit.TermsOf(game.players[self]);
    if (terms.empty()) continue;
    Ceiling& ceiling =
        ceilings_.emplace_back(Ceiling{.slack = limit.Slack(profile)});
    for (const auto& [j, weight] : terms)
      ceiling.weights[j - game.players[self].offset] = weight;
  }
  const std::vector<int> free = set_.FreeComponents();
  // Scans point into the list of lines, so it must not move later.
  lines_.reserve(2 * free.size() + kExtraRandomLines + kPromisingLines);
  const std::optional<int> pivot = ChoosePivot(set_, center_);
  for (const int j : free) {
    if (j != pivot) AddLine(Line::OfComponent(j, pivot, set_, center_, scale_));
  }
  component_lines_ = lines_.size();
  if (set_.Dimensions() > 1) AddRandomLines(free);
}

void Verification::AddLine(std::optional<Line> line) {
  if (!line) return;
  for (const Ceiling& ceiling : ceilings_) {
    double rate = 0;
    for (const auto& [j, step] : line->direction) {
      if (const auto term = ceiling.weights.find(j);
          term != ceiling.weights.end())
        rate += step * term->second;
    }
    line->Restrict(rate, ceiling.slack);
  }
  if (line->IsUsable()) lines_.push_back(*std::move(line));
}

// Gains that need several components to move together: towards a random point,
// or of a run of neighbours, or from one component to another.
void Verification::AddRandomLines(const std::vector<int>& free) {
  for (int k = 0; k < set_.Dimensions() + kExtraRandomLines; ++k) {
    const int first = random_.Below(free.size() - 1);
    const int last = first + 1 + random_.Below(free.size() - 1 - first);
    if (k % 3 == 0) {
      Action target = center_;
      for (const int j : free) {
        target[j] = std::lerp(set_.min[j], set_.max[j], random_.Uniform());
      }
      set_.Project(target);
      AddLine(Line::Through(target, set_, center_, scale_));
    } else if (k % 3 == 1 && !set_.sum) {
      Line::Direction run;
      for (int i = first; i <= last; ++i) run.emplace_back(free[i], 1);
      AddLine(Line::Along(run, set_, center_, scale_));
    } else {
      AddLine(
          Line::OfComponent(free[first], free[last], set_, center_, scale_));
    }
  }
}

void Verification::AddCombinedLine() {
  Action target = center_;
  int gains = 0;
  for (size_t k = 0; k < component_lines_; ++k) {
    const Finding found = scans_[k]->finding();
    if (found.gain <= 2 * found.uncertainty) continue;
    ++gains;
    for (const auto& [j, weight] : lines_[k].direction) {
      target[j] += weight * (found.position - lines_[k].origin);
    }
  }
  set_.Project(target);
  if (gains > 1) AddLine(Line::Through(target, set_, center_, scale_));
}

// A pivot on a kink hides a gain between two other components. If there is one,
// it is between the cheapest to raise and the cheapest to lower.
void Verification::AddCheapestTrades() {
  std::vector<std::pair<double, int>> raises, cuts;
  for (size_t k = 0; k < component_lines_; ++k) {
    const Finding found = scans_[k]->finding();
    raises.emplace_back(found.rise_above, lines_[k].direction[0].first);
    cuts.emplace_back(found.rise_below, lines_[k].direction[0].first);
  }
  std::ranges::sort(raises);
  std::ranges::sort(cuts);
  // Both may be the same component, hence the runners-up.
  for (const auto& [raise, cut] :
       {std::pair(0, 0), std::pair(0, 1), std::pair(1, 0)}) {
    if (component_lines_ > 1 && raises[raise].second != cuts[cut].second) {
      AddLine(Line::OfComponent(raises[raise].second, cuts[cut].second, set_,
                                center_, scale_));
    }
  }
}

void Verification::Plan(int stage, int64_t /*allowance*/) {
  if (stage == 1) {
    AddCombinedLine();
    if (set_.sum) AddCheapestTrades();
  }
  while (scans_.size() < lines_.size()) {
    const Line& line = lines_[scans_.size()];
    scans_.push_back(LineScan::Create(
        line, {*center_cost(), grid_points_, Resolution(game_)}, noise_,
        random_));
    Explore(line, *scans_.back());
  }
}

Verification::Result Verification::result() const {
  const bool is_noisy = noise_.IsPresent(*center_cost());
  Result result{.best_action = center_};
  double spread = least_spread_, sure_gain = 0, uncertainty = 0;
  for (size_t k = 0; k < scans_.size(); ++k) {
    const Finding found = scans_[k]->finding();
    spread = std::max(spread, found.spread);
    uncertainty = std::max(uncertainty, found.uncertainty);
    result.gap = std::max(result.gap, found.gain);
    result.distance = std::max(result.distance, found.distance);
    if (found.gain - 2 * found.uncertainty > sure_gain) {
      sure_gain = found.gain - 2 * found.uncertainty;
      result.best_action = lines_[k].At(found.position, set_, center_);
    }
  }
  set_.Project(result.best_action);
  if (sure_gain > 0) result.gain = sure_gain / std::max(spread, sure_gain);
  if (is_noisy) {
    result.gap_uncertainty = uncertainty;
    if (uncertainty > 0)
      result.doubt = uncertainty / std::max(spread, uncertainty);
  }
  return result;
}

}  // namespace nashd
