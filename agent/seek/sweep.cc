#include "agent/seek/sweep.h"

#include <algorithm>

#include "agent/seek/verification.h"

namespace nashd {
namespace {

void Write(const Bid& bid, v1::Bid& wire) {
  wire.set_aim(std::clamp(bid.aim, -kMaxMagnitude, kMaxMagnitude));
  wire.set_blur(std::min(bid.blur, kMaxMagnitude));
  wire.set_give(std::min(bid.give, kMaxMagnitude));
  wire.set_kink(bid.kink);
  wire.set_hold(std::min(bid.hold, kMaxMagnitude));
  wire.set_stuck(bid.is_stuck);
  wire.set_curved(bid.is_curved);
  wire.set_piece(bid.piece);
  wire.set_generation(bid.generation);
}

double EstimateGain(const Line& line, const Minimum& minimum) {
  const double reply = std::clamp(minimum.position, line.low, line.high);
  const double step = reply - line.origin;
  const double slope =
      minimum.shape == Minimum::Shape::kKink
          ? (step > 0 ? -minimum.left_slope : minimum.right_slope)
      : minimum.shape == Minimum::Shape::kStuck
          ? minimum.straight_slope
          : minimum.curvature * std::abs(minimum.position - reply);
  return std::abs(step) * (slope + minimum.curvature / 2 * std::abs(step));
}

}  // namespace

Sweep::Sweep(const Game& game, int self, const v1::Directive& directive,
             SweepMemory& memory, Noise& noise)
    : Study(game.players[self].set, noise),
      game_(game),
      player_(game.players[self]),
      directive_(directive),
      memory_(memory),
      prices_(set_.size(), 0) {
  memory_.components.resize(set_.size());
  ChoosePivotAndCenter();
  const Scale scale(directive.profile());
  for (const int j : set_.FreeComponents()) {
    if (j == memory_.pivot) continue;
    Line line = Line::OfComponent(j, memory_.pivot, set_, center_, scale);
    if (line.IsUsable()) lines_.push_back(std::move(line));
  }
  for (size_t row = 0; row < game.limits.size(); ++row) {
    for (const auto& [j, weight] : game.limits[row].TermsOf(player_)) {
      prices_[j - player_.offset] +=
          weight * directive.prices(static_cast<int>(row));
    }
  }
}

void Sweep::ChoosePivotAndCenter() {
  const absl::Span<const double> own = player_.In(directive_.profile());
  center_.assign(own.begin(), own.end());
  std::optional<int> roomiest = ChoosePivot(set_, center_);
  if (!roomiest) return;
  if (Room(set_, center_, *roomiest) < 1e-6 * set_.range(*roomiest)) {
    // In a corner no component can trade both ways, so measure just inside it.
    const Action middle = set_.Middle();
    for (int j = 0; j < set_.size(); ++j)
      center_[j] = std::lerp(center_[j], middle[j], 1e-4);
    set_.Project(center_);
    roomiest = ChoosePivot(set_, center_);
  }
  // A pivot on a kink would put that kink on every line.
  const auto merit = [&](int j) {
    return Room(set_, center_, j) *
           (memory_.components[j].is_near_kink ? 1e-3 : 1);
  };
  const std::vector<int> free = set_.FreeComponents();
  const int best = *std::ranges::max_element(free, {}, merit);
  if (memory_.pivot && merit(*memory_.pivot) > 0.1 * merit(best)) return;
  memory_.pivot = best;
  for (ComponentMemory& component : memory_.components)
    component.StartGeneration();
}

double Sweep::PriceAlong(const Line& line) const {
  double price = 0;
  for (const auto& [j, weight] : line.direction) price += weight * prices_[j];
  return price;
}

void Sweep::Plan(int stage, int64_t allowance) {
  if (stage > 0) return;
  const double cost = *center_cost();
  for (const Line& line : lines_) {
    const ComponentMemory& memory = memory_.components[line.direction[0].first];
    if (noise_.IsPresent(cost)) {
      Explore(line, noisy_.emplace_back(NoisySearch::Options{
                        .origin = line.origin,
                        .low = line.low,
                        .high = line.high,
                        .half_width = memory.half_width > 0 ? memory.half_width
                                                            : line.length(),
                        .samples = std::max(directive_.samples(),
                                            NoisySearch::kLeastSamples),
                        .allowance = allowance / std::ssize(lines_),
                        .deviation = noise_.Deviation(cost),
                        .price = PriceAlong(line),
                        .pull = memory.pull()}));
    } else {
      LineSearch::Options options{.origin = line.origin,
                                  .low = line.low,
                                  .high = line.high,
                                  .resolution = Resolution(game_) * line.scale,
                                  .part_of_step = 0.05,
                                  .error_floor = noise_.ErrorFloor(),
                                  .price = PriceAlong(line)};
      memory.Advise(options, line.scale, cost);
      Explore(line, exact_.emplace_back(options));
    }
  }
}

Sweep::Outlook Sweep::Finish(v1::Report& report) {
  std::vector<Bid> bids(set_.size());
  for (int j = 0; j < set_.size(); ++j)
    bids[j] = {.aim = center_[j], .is_stuck = true};
  Outlook outlook;

  for (size_t k = 0; k < lines_.size(); ++k) {
    const Line& line = lines_[k];
    const int j = line.direction[0].first;
    ComponentMemory& memory = memory_.components[j];
    const Minimum& minimum =
        noisy_.empty() ? exact_[k].minimum() : noisy_[k].minimum();
    if (!noisy_.empty()) memory.half_width = noisy_[k].half_width();
    bids[j] = memory.Learn(minimum, set_.range(j));

    memory_.least_spread = std::max(memory_.least_spread,
                                    memory.pull() * set_.range(j) * line.scale);
    outlook.gap = std::max(outlook.gap, EstimateGain(line, minimum));
    outlook.distance =
        std::max(outlook.distance,
                 std::abs(std::clamp(minimum.position, line.low, line.high) -
                          line.origin));
  }
  if (memory_.pivot) {
    report.set_pivot(*memory_.pivot);
    if (exact_.size() > 1) AttributeKinks();
  }
  CompleteGives(bids);
  for (const Bid& bid : bids) Write(bid, *report.add_bids());
  report.set_noisy(!noisy_.empty());
  return outlook;
}

// A kink on a line belongs to its component or to the pivot. The pivot's shows
// on several lines at one value of the pivot, or seems to wander on one, or
// holds all lines where they are.
void Sweep::AttributeKinks() {
  std::vector<double> pivot_moves;
  double least_jump = HUGE_VAL, blur = 0;
  bool is_all_held = true, is_chasing = false;
  for (size_t k = 0; k < lines_.size(); ++k) {
    const Minimum& minimum = exact_[k].minimum();
    const Line& line = lines_[k];
    if (minimum.shape == Minimum::Shape::kKink) {
      is_chasing =
          is_chasing ||
          memory_.components[line.direction[0].first].is_chasing_kinks();
      pivot_moves.push_back(line.origin - minimum.position);
      least_jump =
          std::min(least_jump, minimum.right_slope - minimum.left_slope);
      blur = std::max(blur, 4 * minimum.blur);
    } else if (line.low < minimum.position && minimum.position < line.high) {
      is_all_held = false;
    }
  }
  std::ranges::sort(pivot_moves);
  const bool is_pivots =
      is_chasing || (is_all_held && !pivot_moves.empty()) ||
      std::ranges::adjacent_find(pivot_moves, [&](double a, double b) {
        return b - a < blur && std::abs(a) > blur;
      }) != pivot_moves.end();
  memory_.components[*memory_.pivot].is_near_kink = is_pivots;
  for (size_t k = 0; k < lines_.size(); ++k) {
    const Minimum& minimum = exact_[k].minimum();
    memory_.components[lines_[k].direction[0].first].is_near_kink =
        minimum.right_slope - minimum.left_slope >
        (is_pivots ? 1.01 * least_jump : 0);
  }
}

// A give is in the unit of the cost, so it leaves the player only if a shared
// limit needs it. A fixed total needs just their ratios.
void Sweep::CompleteGives(std::vector<Bid>& bids) const {
  std::vector<double> known;
  for (const Bid& bid : bids) {
    if (bid.give > 0) known.push_back(bid.give);
  }
  std::ranges::sort(known);
  const bool is_priced = std::ranges::any_of(
      game_.limits,
      [&](const Limit& limit) { return !limit.TermsOf(player_).empty(); });
  const double typical = known.empty() ? 0 : known[known.size() / 2];
  for (const int j : set_.FreeComponents()) {
    double& give = bids[j].give;
    if (give == 0) give = typical;
    if (!is_priced) give = !set_.sum ? 0 : typical > 0 ? give / typical : 1;
  }
}

}  // namespace nashd
