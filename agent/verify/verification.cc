#include "agent/verify/verification.h"

#include <algorithm>
#include <array>

#include "agent/numeric/gauge.h"
#include "agent/source/cuts/fencing.h"
#include "agent/verify/coverage.h"
#include "agent/verify/model_proof.h"
#include "agent/verify/search_lines.h"

namespace nashd {
namespace {

// A vector's lines share a scalar's first grid, down to this many points.
constexpr int kLeastGridPoints = 5;
constexpr int kExtraRandomLines = 6;
// Of the others' actions, which are this far apart relative to the scale.
constexpr size_t kMostLandmarks = 4;
constexpr double kDistinct = 0.01;
// The others move by this part of their size to show a player's stake. That
// counts only where its cost is level to the second part of it.
constexpr double kShake = 1e-4, kLevel = 1e-3;
// A player whose spread is a smaller part of its stake is indifferent.
constexpr double kIndifferent = 1e-5;

int GridPoints(int dimensions) {
  return std::max(kLeastGridPoints,
                  Coverage::kFullGrid / std::max(dimensions, 1));
}

void CutAtLimits(const Seat& seat, absl::Span<const double> profile,
                 Line& line) {
  const Player& player = seat.player();
  std::vector<double> steps = line.Steps(seat.set.size());
  if (seat.parts) steps = seat.parts->MoveOf(steps);
  for (const Limit& limit : seat.game->limits) {
    double rate = 0;
    for (const auto& [j, weight] : limit.TermsOf(player))
      rate += weight * steps[j - player.offset];
    line.Restrict(rate, limit.Slack(profile));
    if (limit.is_equality) line.Restrict(-rate, 0);
  }
}

// A small move of every other component that could be off, which those on a
// bound are not.
Profile Shake(const Seat& seat, absl::Span<const double> profile,
              Random& random) {
  Profile shake(profile.size(), 0);
  const std::vector<Scale> scales = seat.game->ScalesAt(profile);
  for (int i = 0; i < seat.game->size(); ++i) {
    const Player& other = seat.game->players[i];
    for (int j = 0; j < other.set.size() && i != seat.self; ++j) {
      const absl::Span<const double> action = other.In(profile);
      const double step = kShake * (0.5 + random.Uniform() / 2) *
                          scales[i].Of(action[j], other.set.range(j));
      if (step < Room(other.set, action, j))
        shake[other.offset + j] = random.Below(2) == 0 ? step : -step;
    }
  }
  return shake;
}

double SureGain(const Finding& found) {
  return found.gain - 2 * found.uncertainty;
}

// As a part of the cost.
constexpr double kFaintNoise = 1e-3;

}  // namespace

double Resolution(double tolerance) {
  return std::clamp(0.01 * tolerance, 1e-12, 1e-5);
}

int64_t VerificationReserve(const Game& game, int player, bool is_noisy) {
  const ActionSet& set = game.players[player].set;
  const int64_t size = set.Dimensions();
  // A vector's chords, its anchor, and the check or renewal of a few cuts.
  const int64_t usual = !set.IsInterval() ? 220 + 12 * size
                        : is_noisy ? 13 + size * (5 * Coverage::kFullGrid + 40)
                                   : 4 + size * (2 * Coverage::kFullGrid + 40);
  return std::min(usual,
                  (game.stop.max_measurements.value_or(2 * usual) + 1) / 2);
}

Verification::Verification(const Seat& seat, Action action,
                           const Options& options, Knowledge& knowledge,
                           Noise& noise)
    : Inquiry(seat, std::move(action), options, noise),
      knowledge_(knowledge),
      prices_(seat.PricePerComponent(options.prices)),
      random_(~seat.game->seed, seat.self, options.round),
      proof_(std::make_unique<ModelProof>()) {
  if (seat.parts) prices_ = seat.parts->SlopesOf(prices_);
}

Verification::~Verification() = default;

Scale Verification::OwnScale() const {
  return Scale(center(), TypicalSize(options_.profile));
}

Task<> Verification::Run() {
  if (!set().IsInterval()) {
    is_modelled_ =
        co_await WithinFences(*this, knowledge_, random_,
                              std::bind_front(&Verification::Prove, this));
  }
  if (set().IsInterval() || !is_modelled_ || !proof_->finding.is_convex ||
      !knowledge_.fences().empty()) {
    co_await SearchWholeSet(priced_);
  } else {
    std::vector<Line> level = proof_->flat_lines;
    // The cuts' errors may hide a slope that measurements show.
    if (proof_->finding.is_level && (!proof_->is_plane || level.empty()))
      AddLineTowards(proof_->softest_action, set(), center(), OwnScale(),
                     level);
    co_await Scan(std::move(level), priced_);
    if (!result().is_convex) co_await SearchWholeSet(priced_);
  }
  if (is_displaced()) co_return;

  Result found = result();
  if (std::max(found.gain, found.bound.value_or(0)) > tolerance() &&
      !is_noisy_) {
    co_await MeasureStake(found.gain > tolerance() || set().IsInterval()
                              ? found.best_plan
                              : proof_->softest_action);
    found = result();
  }
  // For a convex cost, other prices would do.
  if (found.gain <= tolerance() || found.is_convex || !seat_.IsUnderLimits())
    co_return;
  unpriced_.keeps_limits = true;
  co_await SearchWholeSet(unpriced_);
  gain_within_limits_ = 0;
  for (const Lead& lead : LeadsOf(unpriced_)) {
    gain_within_limits_ = std::max(
        *gain_within_limits_, Relative(SureGain(lead.found), lead.yardstick));
  }
}

Task<> Verification::Prove() {
  const ModelProof::Options options{.bundle = {.prices = ToVector(prices_),
                                               .tolerance = tolerance(),
                                               .repeats = options_.repeats},
                                    .scale = OwnScale(),
                                    .stake = PricesStake(center())};
  co_await proof_->Establish(*this, knowledge_, options, random_);
  is_noisy_ = noise().IsPresent(*center_cost());
}

Task<> Verification::SearchWholeSet(Search& search) {
  const Scale scale = OwnScale();
  std::vector<Line> lines = ComponentLines(set(), center(), scale);
  if (!set().IsInterval()) {
    std::ranges::move(DiagonalLines(set(), center(), scale),
                      std::back_inserter(lines));
    std::ranges::move(
        RandomLines(set(), center(), scale,
                    set().Dimensions() + kExtraRandomLines, random_),
        std::back_inserter(lines));
    std::ranges::move(CornerLines(set(), center(), scale, random_),
                      std::back_inserter(lines));
  }
  co_await Scan(std::move(lines), search);
  if (set().IsInterval()) co_return;

  // Gains on several lines may add up.
  Action target = center();
  for (size_t k = 0; k < search.scans.size(); ++k) {
    const Finding found = search.scans[k]->finding();
    if (SureGain(found) > 0 && search.lines[k].direction.size() == 1)
      target[search.lines[k].direction[0].first] = found.position;
  }
  std::vector<Line> combined;
  AddLineTowards(target, set(), center(), scale, combined);
  co_await Scan(std::move(combined), search);
}

Task<> Verification::Scan(std::vector<Line> lines, Search& search) {
  const size_t first = search.lines.size();
  for (Line& line : lines) {
    if (search.keeps_limits) CutAtLimits(seat_, options_.profile, line);
    if (line.IsUsable()) search.lines.push_back(std::move(line));
  }
  if (first == search.lines.size()) co_return;
  co_await GaugeNoise(search.lines[first], NoiseGauge::kFewSamples);
  is_noisy_ = noise().IsPresent(*center_cost());
  std::vector<Job> jobs;
  for (size_t k = first; k < search.lines.size(); ++k) {
    const Line& line = search.lines[k];
    LineScan::Options options{
        .center_cost = *center_cost(),
        .price = search.keeps_limits ? 0 : PriceAlong(line, prices_),
        .landmarks = LandmarksOn(line),
        .grid_points = GridPoints(set().Dimensions()),
        .resolution = Resolution(tolerance()),
        .tolerance = set().IsInterval() ? tolerance() : 0};
    search.scans.push_back((is_noisy_ ? MakeNoisyScan : MakeExactScan)(
        line, std::move(options), noise(), random_.Fork()));
    jobs.push_back({&line, search.scans.back().get()});
  }
  co_await Explore(std::move(jobs));
}

// Costs such as a seller's jump where the action passes another player's.
std::vector<double> Verification::LandmarksOn(const Line& line) const {
  if (line.direction.size() > 1 || seat_.parts) return {};
  std::vector<double> theirs, nearest;
  for (const Player& other : seat_.game->players) {
    if (other.set.size() == set().size())
      theirs.push_back(other.In(options_.profile)[line.direction[0].first]);
  }
  for (double last = line.origin; nearest.size() < kMostLandmarks;) {
    std::erase_if(theirs, [&](double position) {
      return std::abs(position - last) <= kDistinct * line.scale;
    });
    if (theirs.empty()) break;
    last = std::ranges::min(theirs, {}, [&](double position) {
      return std::abs(position - line.origin);
    });
    nearest.push_back(last);
  }
  return nearest;
}

// It compares two points within the way to `target`, since either end may be at
// the rim of a penalty. Of two opposite moves of the others the lesser effect
// counts, for the same reason.
Task<> Verification::MeasureStake(Action target) {
  if (target.empty() || target == center()) co_return;
  const Vector start = ToVector(center()), way = ToVector(target) - start;
  std::vector<Action> pair = {ToList(start + way / 3),
                              ToList(start + 2 * way / 3)};
  for (Action& action : pair) set().Project(action);
  const Profile shake = Shake(seat_, options_.profile, random_);
  if (MaxNorm(ToVector(shake)) == 0) co_return;
  double difference = 0, unevenness = 0, stake = HUGE_VAL;
  const std::array<double, 3> signs = {0, 1, -1};
  for (const double sign : signs) {
    shaken_ = ToList(ToVector(options_.profile) + sign * ToVector(shake));
    for (const Player& player : seat_.game->players)
      player.set.Project(player.MutableIn(shaken_));
    const Costs reply = Measure(pair);
    const std::vector<double> costs = co_await reply;
    shaken_.clear();
    if (!IsDefined(costs[0]) || !IsDefined(costs[1])) co_return;
    if (sign == 0) {
      difference = costs[0] - costs[1];
      const double charge = ToVector(prices_).dot(way) / 3;
      unevenness = std::max(std::abs(costs[0] + charge - *center_cost()),
                            std::abs(costs[1] + 2 * charge - *center_cost()));
      continue;
    }
    const double change = std::abs(costs[0] - costs[1] - difference) -
                          4 * RoundingError(costs[0], noise().ErrorFloor());
    stake = std::min(stake, 3 * change / kShake);
    if (stake * std::max(tolerance(), kLevel) < unevenness) co_return;
  }
  others_stake_ = stake;
}

double Verification::PricesStake(const Action& action) const {
  const Scale scale = OwnScale();
  double stake = 0;
  for (const int j : set().FreeComponents()) {
    stake = std::max(
        stake, std::abs(prices_[j]) *
                   std::max(std::abs(action[j] - center()[j]),
                            std::min(scale.Of(center()[j], set().range(j)),
                                     set().range(j))));
  }
  return stake;
}

Verification::Lead Verification::Weigh(const Finding& found,
                                       Action action) const {
  const double yardstick =
      std::max({found.spread, PricesStake(action), others_stake_,
                found.is_convex ? proof_->ties.stake : 0});
  return {found, std::move(action), yardstick};
}

std::vector<Verification::Lead> Verification::LeadsOf(
    const Search& search) const {
  std::vector<Lead> leads;
  for (size_t k = 0; k < search.scans.size(); ++k) {
    Finding found = search.scans[k]->finding();
    Action action = search.lines[k].At(found.position, set(), center());
    if (found.is_convex && search.lines[k].direction.size() > 1 &&
        proof_->ties.kink_error > 0) {
      const Frame& frame = knowledge_.learning->model.frame();
      found.uncertainty +=
          proof_->ties.kink_error *
          std::max(1.0,
                   (frame.PointOf(action) - frame.PointOf(center())).norm());
    }
    leads.push_back(search.keeps_limits
                        ? Lead{found, std::move(action), found.spread}
                        : Weigh(found, std::move(action)));
  }
  return leads;
}

Verification::Result Verification::result() const {
  std::vector<Lead> leads = LeadsOf(priced_);
  if (!set().IsInterval()) {
    leads.insert(
        leads.begin(),
        Weigh(proof_->Judged(*this, OwnScale()),
              proof_->best_action.empty() ? center() : proof_->best_action));
  }
  // The set is a single point.
  if (leads.empty()) leads.push_back({{.bound = 0}, center()});

  Result result{.gain_within_limits = gain_within_limits_,
                .has_steps = noise().has_steps(),
                .best_plan = center()};
  double largest_gain = 0, uncertainty = 0;
  for (const auto& [found, action, yardstick] : leads) {
    const bool is_indifferent =
        found.is_level || found.spread < kIndifferent * yardstick;
    uncertainty = std::max(uncertainty, found.uncertainty);
    result.gap = std::max(result.gap, found.gain);
    result.gain = std::max(result.gain, Relative(SureGain(found), yardstick));
    if (!is_indifferent)
      result.distance = std::max(result.distance, found.distance);
    result.is_convex = result.is_convex && found.is_convex;
    result.is_indifferent = result.is_indifferent || is_indifferent;
    result.has_steps = result.has_steps || found.has_steps;
    if (SureGain(found) > largest_gain) {
      largest_gain = SureGain(found);
      result.best_plan = action;
    }
  }
  if (is_noisy_) {
    result.gap_uncertainty = uncertainty;
    result.doubt = Relative(uncertainty, leads[0].yardstick);
  }
  if (complete()) AddBound(leads[0], result);
  return result;
}

void Verification::AddBound(const Lead& lead, Result& result) const {
  const Finding& found = lead.found;
  const PricedSlack slack = FindPricedSlack();
  // A scalar has none if it is noisy, or defined at too few points.
  const bool is_searched = set().IsInterval() && !found.bound;
  if (!result.is_convex || !is_modelled_ || is_searched) {
    result.gain = std::max(result.gain, slack.part);
    return;
  }
  if (found.bound) result.gap_bound = std::max(*found.bound, result.gap);
  // Without a yardstick, the cost was the same wherever it was lowest.
  // Unless the noise is so loud that any cost would look the same.
  const bool is_level =
      lead.yardstick <= 2 * found.uncertainty &&
      (!is_noisy_ || found.uncertainty <= std::max(tolerance(), kFaintNoise) *
                                              std::abs(*center_cost()));
  result.bound = !found.bound ? 1
                 : is_level
                     ? result.gain
                     : Relative(*result.gap_bound -
                                    (is_noisy_ ? 0 : found.RoundingInBound()),
                                lead.yardstick);
  result.bound = std::max(*result.bound, slack.part);
  if (result.gap_bound) *result.gap_bound += slack.worth;
  if (is_noisy_ && result.bound > tolerance()) result.gap_bound.reset();
  // Beyond the fences, only the search has looked.
  if (knowledge_.fences().empty()) return;
  result.gap_bound.reset();
  if (result.bound <= tolerance()) result.bound.reset();
}

}  // namespace nashd
