#include "agent/verify/verification.h"

#include <algorithm>

#include "agent/verify/model_proof.h"
#include "agent/verify/search_lines.h"

namespace nashd {
namespace {

// A scalar's first grid. A vector's lines share these, down to a least number.
constexpr int kScalarGridPoints = 16, kLeastGridPoints = 5;
constexpr int kExtraRandomLines = 6;
// A bound is a sum of a few measured values, and never tighter than their
// rounding. This many times the uncertainty of a gain does not count against
// it.
constexpr double kRoundingInBound = 8;

int GridPoints(int dimensions) {
  return std::max(kLeastGridPoints,
                  kScalarGridPoints / std::max(dimensions, 1));
}

void CutAtLimits(const Seat& seat, absl::Span<const double> profile,
                 Line& line) {
  const Player& player = seat.player();
  std::vector<double> steps(player.set.size(), 0);
  for (const auto& [j, step] : line.direction) steps[j] = step;
  for (const Limit& limit : seat.game->limits) {
    double rate = 0;
    for (const auto& [j, weight] : limit.TermsOf(player))
      rate += weight * steps[j - player.offset];
    if (rate != 0) line.Restrict(rate, limit.Slack(profile));
  }
}

// What the player could save by taking up what is priced but left unused.
double PricedSlack(const Seat& seat, const Verification::Options& options) {
  double worth = 0;
  for (size_t row = 0; row < options.prices.size(); ++row) {
    const Limit& limit = seat.game->limits[row];
    if (options.prices[row] > 0 && !limit.TermsOf(seat.player()).empty())
      worth +=
          options.prices[row] * std::max(limit.Slack(options.profile), 0.0);
  }
  return worth;
}

double Relative(double amount, double spread) {
  return amount > 0 ? amount / std::max(spread, amount) : 0;
}

}  // namespace

double Resolution(const Game& game) {
  return std::clamp(0.01 * game.stop.tolerance, 1e-12, 1e-5);
}

int64_t VerificationReserve(const Game& game, int player, bool is_noisy) {
  const ActionSet& set = game.players[player].set;
  const int64_t size = set.Dimensions();
  // A vector's chords, its anchor, and the check or renewal of a few cuts.
  const int64_t usual = !set.IsInterval() ? 200 + 12 * size
                        : is_noisy ? 13 + size * (5 * kScalarGridPoints + 16)
                                   : 4 + size * (2 * kScalarGridPoints + 10);
  return std::min(usual,
                  (game.stop.max_measurements.value_or(2 * usual) + 1) / 2);
}

Verification::Verification(const Seat& seat, Action action,
                           const Options& options, Knowledge& knowledge,
                           Noise& noise)
    : Study(seat.set, std::move(action), noise),
      seat_(seat),
      options_(options),
      knowledge_(knowledge),
      scale_(options.profile),
      random_(~seat.game->seed, seat.self, options.round),
      proof_(std::make_unique<ModelProof>()) {
  options_.least_spread =
      std::max(options.least_spread, LeastSpread(knowledge, center(), scale_));
}

Verification::~Verification() = default;

Task<> Verification::Run() {
  if (set().IsInterval()) {
    co_await Scan(ComponentLines(set(), center(), scale_));
    co_return;
  }
  const ModelProof::Options options{
      .bundle = {.prices = ToVector(seat_.PricePerComponent(options_.prices)),
                 .tolerance = tolerance(),
                 .repeats = options_.repeats},
      .scale = scale_,
      .least_spread = options_.least_spread};
  co_await proof_->Establish(*this, knowledge_, options, random_);
  if (!proof_->finding.is_convex) co_await SearchVector();
}

Task<> Verification::SearchVector() {
  std::vector<Line> lines = ComponentLines(set(), center(), scale_);
  for (Line& line :
       RandomLines(set(), center(), scale_,
                   set().Dimensions() + kExtraRandomLines, random_)) {
    lines.push_back(std::move(line));
  }
  co_await Scan(std::move(lines));

  // Gains on several lines may add up.
  Action target = center();
  for (size_t k = 0; k < scans_.size(); ++k) {
    const Finding found = scans_[k]->finding();
    if (found.gain <= 2 * found.uncertainty || lines_[k].direction.size() > 1)
      continue;
    target[lines_[k].direction[0].first] = found.position;
  }
  std::vector<Line> combined;
  AddLineTowards(target, set(), center(), scale_, combined);
  co_await Scan(std::move(combined));
}

Task<> Verification::Scan(std::vector<Line> lines) {
  const size_t first = lines_.size();
  for (Line& line : lines) {
    CutAtLimits(seat_, options_.profile, line);
    if (line.IsUsable()) lines_.push_back(std::move(line));
  }
  if (first == lines_.size()) co_return;
  co_await GaugeNoise(lines_[first], NoiseGauge::kFewSamples);
  const LineScan::Options options{
      .center_cost = *center_cost(),
      .grid_points = GridPoints(set().Dimensions()),
      .resolution = Resolution(*seat_.game),
      .tolerance = set().IsInterval() ? tolerance() : 0,
      .least_spread = options_.least_spread};
  std::vector<Job> jobs;
  for (size_t k = first; k < lines_.size(); ++k) {
    scans_.push_back(LineScan::Create(lines_[k], options, noise(), random_));
    jobs.push_back({&lines_[k], scans_.back().get()});
  }
  co_await Explore(std::move(jobs));
}

Verification::Result Verification::result() const {
  Result result{.best_action = center()};
  double spread = options_.least_spread, sure_gain = 0, uncertainty = 0;
  const auto take = [&](const Finding& found, const auto& best_action) {
    spread = std::max(spread, found.spread);
    uncertainty = std::max(uncertainty, found.uncertainty);
    result.gap = std::max(result.gap, found.gain);
    result.distance = std::max(result.distance, found.distance);
    result.is_convex = result.is_convex && found.is_convex;
    if (found.gain - 2 * found.uncertainty > sure_gain) {
      sure_gain = found.gain - 2 * found.uncertainty;
      result.best_action = best_action();
    }
  };
  take(proof_->finding, [&] { return proof_->best_action; });
  for (size_t k = 0; k < scans_.size(); ++k) {
    const Finding found = scans_[k]->finding();
    take(found, [&] { return lines_[k].At(found.position, set(), center()); });
  }
  result.gain = Relative(sure_gain, spread);
  const bool is_noisy = noise().IsPresent(*center_cost());
  if (is_noisy) {
    result.gap_uncertainty = uncertainty;
    result.doubt = Relative(uncertainty, spread);
  }
  if (!complete() || !result.is_convex) return result;

  if (!set().IsInterval()) {
    result.gap_bound = proof_->finding.bound;
    if (result.gap_bound) *result.gap_bound += PricedSlack(seat_, options_);
  } else if (scans_.empty()) {
    result.gap_bound = 0;
  } else if (is_noisy) {
    return result;
  } else {
    result.gap_bound = scans_[0]->finding().bound;
  }
  // Without a spread, the cost was the same wherever it was measured.
  result.bound =
      !result.gap_bound ? 1
      : spread <= uncertainty
          ? result.gain
          : Relative(*result.gap_bound -
                         (is_noisy ? 0 : kRoundingInBound * uncertainty),
                     spread);
  if (is_noisy && result.bound > tolerance()) result.gap_bound.reset();
  return result;
}

}  // namespace nashd
