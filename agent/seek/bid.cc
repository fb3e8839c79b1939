#include "agent/seek/bid.h"

#include <algorithm>
#include <cmath>

namespace nashd {
namespace {

constexpr size_t kMostKinks = 16;
constexpr int32_t kMovingKinkPiece = -1;

}  // namespace

void ComponentMemory::Advise(LineSearch::Options& options, double scale,
                             double cost) const {
  options.pull = pull_;
  options.kink = last_kink_;
  for (const Kink& kink : kinks_) {
    if (kink.position == options.origin) options.kink = kink.position;
  }
  // Narrow, to stay on one piece, yet wide enough for seven digits of
  // curvature.
  options.step = 0.0937 * (options.high - options.low);
  if (curvature_ > 0) {
    const double error = RoundingError(cost, options.error_floor);
    options.step =
        std::min(options.step,
                 std::max(1e-4 * scale, std::sqrt(1e7 * error / curvature_)));
  }
}

void ComponentMemory::StartGeneration() {
  ++generation_;
  last_kink_.reset();
  kinks_.clear();
  kinks_move_ = false;
  new_kinks_in_a_row_ = 0;
}

std::optional<int> ComponentMemory::Recognize(const Minimum& minimum) {
  const Kink seen{minimum.position, minimum.right_slope - minimum.left_slope};
  for (size_t k = 0; k < kinks_.size(); ++k) {
    if (std::abs(kinks_[k].position - seen.position) <= 2 * minimum.blur) {
      new_kinks_in_a_row_ = 0;
      kinks_[k] = seen;
      return k;
    }
  }
  if (++new_kinks_in_a_row_ > 3 || kinks_.size() == kMostKinks) {
    kinks_move_ = true;
    kinks_.clear();
  }
  if (kinks_move_) return std::nullopt;
  kinks_.push_back(seen);
  return kinks_.size() - 1;
}

Bid ComponentMemory::Learn(const Minimum& minimum, double range) {
  const bool is_kink = minimum.shape == Minimum::Shape::kKink;
  // Beside a kink the curvature is a rough figure, and a steady one serves
  // better.
  if (minimum.curvature > 0 && (!is_kink || curvature_ == 0))
    curvature_ = minimum.curvature;
  if (is_kink && curvature_ == 0)
    curvature_ = (minimum.right_slope - minimum.left_slope) / range;
  last_kink_ = is_kink ? std::optional(minimum.position) : std::nullopt;

  is_curved_ = is_curved_ || minimum.is_curved;
  Bid bid{.aim = minimum.position,
          .blur = minimum.blur,
          .give = curvature_ > 0 ? 1 / curvature_ : 0,
          .is_stuck = minimum.shape == Minimum::Shape::kStuck,
          .generation = generation_,
          .is_curved = is_curved_};
  std::optional<int> kink;
  if (is_kink) {
    kink = Recognize(minimum);
    if (!kink) bid.piece = kMovingKinkPiece;
  } else if (!kinks_.empty() && !bid.is_stuck) {
    kink = std::ranges::min_element(
               kinks_, {},
               [&](const Kink& known) {
                 return std::abs(known.position - minimum.position);
               }) -
           kinks_.begin();
  }
  if (kink) {
    // The aim that, held back by the kink, ends at the minimum. Unlike the
    // minimum itself, it moves smoothly with the others' actions.
    bid.piece = *kink + 1;
    bid.kink = kinks_[*kink].position;
    bid.hold = bid.give * kinks_[*kink].jump / 2;
    bid.aim += is_kink
                   ? -bid.give * (minimum.left_slope + minimum.right_slope) / 2
                   : std::copysign(bid.hold, minimum.position - bid.kink);
  }

  if (minimum.straight_slope > 1e3 * pull_ * range) {
    curvature_ = pull_ = minimum.straight_slope / range;
    if (bid.give == 0) bid.give = 1 / pull_;
    ++generation_;
  }
  return bid;
}

}  // namespace nashd
