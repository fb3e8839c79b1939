#include "agent/reply/sweep.h"

#include <algorithm>

#include "agent/verify/verification.h"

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
  const absl::Span<const double> own = player_.In(directive_.profile());
  center_.assign(own.begin(), own.end());
  StepOutOfCorner();
  LayLines();
  for (size_t row = 0; row < game.limits.size(); ++row) {
    for (const auto& [j, weight] : game.limits[row].TermsOf(player_)) {
      prices_[j - player_.offset] +=
          weight * directive.prices(static_cast<int>(row));
    }
  }
}

// In a corner no component can trade both ways, so the sweep is made just
// inside.
void Sweep::StepOutOfCorner() {
  constexpr double kCorner = 1e-6, kStep = 1e-5;
  const std::optional<int> pivot = memory_.Roomiest(set_, center_);
  if (!pivot) return;
  const double scale =
      Scale(directive_.profile()).Of(center_[*pivot], set_.range(*pivot));
  if (memory_.SmoothRoom(set_, center_, *pivot) > kCorner * scale) return;
  const Action middle = set_.Middle();
  double farthest = kStep * scale;
  for (int j = 0; j < set_.size(); ++j)
    farthest = std::max(farthest, std::abs(middle[j] - center_[j]));
  for (int j = 0; j < set_.size(); ++j)
    center_[j] = std::lerp(center_[j], middle[j], kStep * scale / farthest);
  set_.Project(center_);
}

void Sweep::LayLines() {
  memory_.ChoosePivot(set_, center_);
  lines_.clear();
  const Scale scale(directive_.profile());
  for (const int j : set_.FreeComponents()) {
    if (j == memory_.pivot) continue;
    Line line = Line::OfComponent(j, memory_.pivot, set_, center_, scale);
    if (memory_.pivot) memory_.KeepPivotSmooth(center_, line);
    if (line.IsUsable()) lines_.push_back(std::move(line));
  }
}

double Sweep::PriceAlong(const Line& line) const {
  double price = 0;
  for (const auto& [j, weight] : line.direction) price += weight * prices_[j];
  return price;
}

// Searches and probes take turns, until the probes show nothing new of the
// pivot.
void Sweep::Plan(int stage, int64_t allowance) {
  constexpr int kMostStages = 8;
  if (stage % 2 == 1) {
    if (stage < kMostStages && memory_.pivot) StartKinkProbes();
    return;
  }
  bool has_news = false;
  for (const KinkProbe& probe : kink_probes_) {
    ComponentMemory& pivot = memory_.components[*memory_.pivot];
    if (const auto kink = probe.PivotsKink();
        kink && !pivot.KinkAt(kink->position, probe.blur())) {
      pivot.AddKink(*kink);
      has_news = true;
    }
  }
  kink_probes_.clear();
  if (has_news) LayLines();
  if (stage == 0 || has_news) StartSearches(allowance);
}

void Sweep::StartKinkProbes() {
  for (size_t k = 0; k < exact_.size(); ++k) {
    const Minimum& minimum = exact_[k].minimum();
    const ComponentMemory& memory =
        memory_.components[lines_[k].direction[0].first];
    const std::optional<int> known =
        memory.KinkAt(minimum.position, minimum.blur);
    if (minimum.shape != Minimum::Shape::kKink ||
        (known && minimum.right_slope - minimum.left_slope <
                      1.2 * memory.kinks()[*known].jump)) {
      continue;
    }
    if (auto probe = KinkProbe::For(lines_[k], minimum, set_, center_)) {
      KinkProbe& started = kink_probes_.emplace_back(*std::move(probe));
      Explore(started.line(), started);
    }
  }
}

void Sweep::StartSearches(int64_t allowance) {
  exact_.clear();
  noisy_.clear();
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
  // A smaller gain could not be measured.
  Outlook outlook{.gap = RoundingError(*center_cost(), 0) / 4};

  for (size_t k = 0; k < lines_.size(); ++k) {
    const Line& line = lines_[k];
    const int j = line.direction[0].first;
    ComponentMemory& memory = memory_.components[j];
    const Minimum& minimum =
        noisy_.empty() ? exact_[k].minimum() : noisy_[k].minimum();
    if (!noisy_.empty()) memory.half_width = noisy_[k].half_width();
    bids[j] = memory.Learn(minimum, line, set_.range(j));

    memory_.least_spread = std::max(memory_.least_spread,
                                    memory.pull() * set_.range(j) * line.scale);
    outlook.gap = std::max(outlook.gap, EstimateGain(line, minimum));
    outlook.distance =
        std::max(outlook.distance,
                 std::abs(std::clamp(minimum.position, line.low, line.high) -
                          line.origin));
  }
  if (memory_.pivot) report.set_pivot(*memory_.pivot);
  CompleteBids(bids);
  for (const Bid& bid : bids) Write(bid, *report.add_bids());
  report.set_noisy(!noisy_.empty());
  return outlook;
}

void Sweep::CompleteBids(std::vector<Bid>& bids) const {
  std::vector<double> known;
  for (const Bid& bid : bids) {
    if (bid.give > 0) known.push_back(bid.give);
  }
  std::ranges::sort(known);
  const double typical = known.empty() ? 0 : known[known.size() / 2];
  if (const auto pivot = memory_.pivot)
    bids[*pivot] = memory_.components[*pivot].Stay(center_[*pivot], typical);
  const bool is_priced = std::ranges::any_of(
      game_.limits,
      [&](const Limit& limit) { return !limit.TermsOf(player_).empty(); });
  for (const int j : set_.FreeComponents()) {
    Bid& bid = bids[j];
    if (bid.give == 0) bid.give = typical;
    if (memory_.pivot && bid.piece >= 0 && !bid.is_stuck) {
      // About half of a line's curvature is the pivot's, which all lines share.
      bid.aim += bid.aim - center_[j];
      for (double* value : {&bid.blur, &bid.give, &bid.hold}) *value *= 2;
    }
    // A give is in the unit of the cost, so it leaves the player only if a
    // shared limit needs it. A fixed total needs just their ratios.
    if (!is_priced)
      bid.give = !set_.sum ? 0 : typical > 0 ? bid.give / typical : 1;
  }
}

}  // namespace nashd
