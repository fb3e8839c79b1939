#include "agent/bids/bid.h"

#include <algorithm>
#include <cmath>

#include "agent/game/game.h"

namespace nashd {
namespace {

constexpr size_t kMostKinks = 16;
constexpr int32_t kMovingKinkPiece = -1, kEdgePiece = -2;

}  // namespace

Bid Bid::FromWire(const v1::Bid& wire) {
  return {wire.aim(),   wire.blur(),       wire.give(),
          wire.kink(),  wire.hold(),       wire.stuck(),
          wire.piece(), wire.generation(), wire.curved()};
}

v1::Bid Bid::ToWire() const {
  v1::Bid wire;
  wire.set_aim(std::clamp(aim, -kMaxMagnitude, kMaxMagnitude));
  wire.set_blur(std::min(blur, kMaxMagnitude));
  wire.set_give(std::min(give, kMaxMagnitude));
  wire.set_kink(kink);
  wire.set_hold(std::min(hold, kMaxMagnitude));
  wire.set_stuck(is_stuck);
  wire.set_curved(is_curved);
  wire.set_piece(piece);
  wire.set_generation(generation);
  return wire;
}

void LineMemory::Advise(LineSearch::Options& options, double scale,
                        double cost) const {
  options.pull = pull_;
  options.kink = last_kink_;
  for (const Kink& kink : kinks_) {
    if (kink.position == options.origin) options.kink = kink.position;
  }
  // Narrow, to stay on one piece, yet wide enough for seven digits of
  // curvature.
  options.step = 0.0937 * (options.high - options.low);
  if (is_in_dip_) options.step = std::min(options.step, 0.01 * scale);
  if (curvature_ > 0) {
    const double error = RoundingError(cost, options.error_floor);
    options.step =
        std::min(options.step,
                 std::max(1e-4 * scale, std::sqrt(1e7 * error / curvature_)));
  }
}

void LineMemory::Forget() {
  const int32_t generation = generation_ + 1;
  *this = LineMemory();
  generation_ = generation;
  is_in_dip_ = true;
}

std::optional<int> LineMemory::KinkAt(double position, double blur) const {
  for (size_t k = 0; k < kinks_.size(); ++k) {
    if (std::abs(kinks_[k].position - position) <= 2 * blur) return k;
  }
  return std::nullopt;
}

std::optional<int> LineMemory::Recognize(const Minimum& minimum) {
  const Kink seen{minimum.position, minimum.right_slope - minimum.left_slope};
  if (const std::optional<int> known = KinkAt(seen.position, minimum.blur)) {
    new_kinks_in_a_row_ = 0;
    kinks_[*known] = seen;
    return known;
  }
  if (++new_kinks_in_a_row_ > 3 || kinks_.size() == kMostKinks) {
    kinks_move_ = true;
    kinks_.clear();
  }
  if (kinks_move_) return std::nullopt;
  kinks_.push_back(seen);
  return kinks_.size() - 1;
}

void LineMemory::HoldBack(Bid& bid, int kink) const {
  bid.piece = kink + 1;
  bid.kink = kinks_[kink].position;
  bid.hold = bid.give * kinks_[kink].jump / 2;
}

// The aim becomes the one that, held back by the kink, ends at the minimum.
// Unlike the minimum itself, it moves smoothly with the others' actions.
void LineMemory::AccountForNearestKink(Bid& bid, double position) const {
  if (kinks_.empty()) return;
  const auto distance = [&](const Kink& kink) {
    return std::abs(kink.position - position);
  };
  HoldBack(bid,
           static_cast<int>(std::ranges::min_element(kinks_, {}, distance) -
                            kinks_.begin()));
  bid.aim += std::copysign(bid.hold, position - bid.kink);
}

Bid LineMemory::Learn(const Minimum& minimum, const Line& line) {
  const double range = line.length();
  const bool is_kink = minimum.shape == Minimum::Shape::kKink;
  // Beside a kink the curvature is a rough figure, and a steady one serves
  // better.
  if (minimum.curvature > 0 && (!is_kink || curvature_ == 0))
    curvature_ = minimum.curvature;
  if (is_kink && curvature_ == 0)
    curvature_ = (minimum.right_slope - minimum.left_slope) / range;
  const bool is_edge = minimum.shape == Minimum::Shape::kEdge;
  last_kink_ =
      is_kink || is_edge ? std::optional(minimum.position) : std::nullopt;

  is_curved_ = is_curved_ || minimum.is_curved;
  Bid bid{.aim = minimum.position,
          .blur = minimum.blur,
          .give = curvature_ > 0 ? 1 / curvature_ : 0,
          .is_stuck = minimum.shape == Minimum::Shape::kStuck,
          .generation = generation_,
          .is_curved = is_curved_};
  if (is_edge) {
    bid.piece = kEdgePiece;
  } else if (!is_kink) {
    if (!bid.is_stuck)
      AccountForNearestKink(bid,
                            std::clamp(minimum.position, line.low, line.high));
  } else if (const std::optional<int> kink = Recognize(minimum)) {
    HoldBack(bid, *kink);
    bid.aim -= bid.give * (minimum.left_slope + minimum.right_slope) / 2;
  } else {
    bid.piece = kMovingKinkPiece;
  }

  if (minimum.straight_slope > 1e3 * pull_ * range) {
    curvature_ = pull_ = minimum.straight_slope / range;
    if (bid.give == 0) bid.give = 1 / pull_;
    ++generation_;
  }
  return bid;
}

}  // namespace nashd
