#include "agent/numeric/line_search.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "agent/numeric/undefined.h"

namespace nashd {
namespace {

constexpr size_t kMaxMeasured = 90;
// A hole with nothing undefined on the way to it may be a small one.
constexpr int kApproachesBeforeLeap = 3;
// Neighbouring parabolas that differ by less belong to one smooth piece.
constexpr double kSmoothMismatch = 0.25;
constexpr double kGoldenPart = 0.382;

}  // namespace

void LineSearch::Add(double position, double cost) {
  ++measured_;
  if (!IsDefined(cost)) return holes_.push_back(position);
  const double offset = position - options_.origin;
  const double extra = offset * (options_.price + options_.pull / 2 * offset);
  Insert(samples_, {position, cost + extra,
                    RoundingError(std::abs(cost) + std::abs(extra),
                                  options_.error_floor)});
}

std::vector<double> LineSearch::Next() {
  if (minimum_) return {};
  Confine();
  std::optional<Positions> beside_hole = BesideHole();
  Positions fresh;
  for (double position : beside_hole ? *beside_hole : Propose()) {
    position = std::clamp(position, options_.low, options_.high);
    if (!beside_hole && (position <= hole_below_ || position >= hole_above_))
      position = TowardHole(position <= hole_below_);
    if (std::none_of(samples_.begin(), samples_.end(),
                     [&](auto& s) { return s.position == position; }) &&
        std::find(fresh.begin(), fresh.end(), position) == fresh.end()) {
      fresh.push_back(position);
    }
  }
  if (!minimum_ && (fresh.empty() || measured_ > kMaxMeasured)) {
    return Finish({.position = samples_[Best()].position});
  }
  return fresh;
}

void LineSearch::Confine() {
  hole_below_ = -HUGE_VAL;
  hole_above_ = HUGE_VAL;
  if (holes_.empty() || samples_.empty()) return;
  const double best = samples_[Best()].position;
  for (const double hole : holes_) {
    if (hole < best) hole_below_ = std::max(hole_below_, hole);
    if (hole > best) hole_above_ = std::min(hole_above_, hole);
  }
  std::erase_if(samples_, [&](const Sample& sample) {
    return sample.position < hole_below_ || sample.position > hole_above_;
  });
}

double LineSearch::TowardHole(bool is_below) const {
  if (samples_.empty()) return options_.origin;
  const double edge = (is_below ? samples_.front() : samples_.back()).position;
  const double gap = (is_below ? hole_below_ : hole_above_) - edge;
  const double known =
      std::max(samples_.back().position - samples_.front().position,
               1e8 * options_.resolution);
  // A hole that is very far away is approached by orders of magnitude.
  return edge + gap * std::min(0.5, std::sqrt(known / std::abs(gap)));
}

// Nothing unless the cost falls towards a hole, for all that is known.
std::optional<LineSearch::Positions> LineSearch::BesideHole() {
  if (holes_.empty() || samples_.empty()) return std::nullopt;
  options_.kink.reset();
  const size_t best = Best();
  const double edge = samples_[best].position;
  std::optional<double> reached;
  for (const bool is_below : {true, false}) {
    const double hole = is_below ? hole_below_ : hole_above_;
    if (std::isinf(hole) || best != (is_below ? 0 : samples_.size() - 1))
      continue;
    const double next = TowardHole(is_below);
    if (std::abs(hole - edge) <= 2 * options_.resolution || next == edge ||
        next == hole) {
      reached = hole;
      continue;
    }
    approaches_ =
        std::exchange(approached_, hole) == hole ? approaches_ + 1 : 1;
    const double beyond = hole + (hole - edge);
    if (approaches_ == kApproachesBeforeLeap && options_.low < beyond &&
        beyond < options_.high) {
      return Positions{next, beyond};
    }
    return Positions{next};
  }
  if (!reached) return std::nullopt;
  // Right beside the edge, the cost may only seem to fall.
  const Sample& far = best == 0 ? samples_.back() : samples_.front();
  if (!IsBelow(samples_[best], far)) return std::nullopt;
  return Finish({.shape = Minimum::Shape::kEdge,
                 .position = edge,
                 .blur = std::abs(*reached - edge) / 2});
}

// Among equals the one nearest the origin wins, so that nobody moves for
// nothing.
size_t LineSearch::Best() const {
  const auto lowest =
      std::min_element(samples_.begin(), samples_.end(),
                       [](auto& a, auto& b) { return a.value < b.value; });
  size_t best = lowest - samples_.begin();
  for (size_t k = 0; k < samples_.size(); ++k) {
    if (!IsBelow(*lowest, samples_[k]) &&
        std::abs(samples_[k].position - options_.origin) <
            std::abs(samples_[best].position - options_.origin)) {
      best = k;
    }
  }
  return best;
}

LineSearch::Positions LineSearch::Propose() {
  if (options_.kink) return CheckKnownKink();
  if (samples_.size() < 3) return Stencil();
  const size_t best = Best();
  const size_t first = std::clamp<size_t>(best, 1, samples_.size() - 2) - 1;
  const Parabola local(samples_, first);
  if (std::optional<Positions> next = OnPlateau(best)) return *next;
  if (samples_.size() == 3) return FourthPoint(local);
  if (std::optional<Positions> next = TrustParabola(first)) return *next;
  return best == first + 1 ? WithinBracket(best, local)
                           : BeyondLastSample(best, local);
}

// Nothing unless three samples in a row tie with the best one.
std::optional<LineSearch::Positions> LineSearch::OnPlateau(size_t best) {
  size_t first = best, last = best;
  while (first > 0 && !IsBelow(samples_[best], samples_[first - 1])) --first;
  while (last + 1 < samples_.size() &&
         !IsBelow(samples_[best], samples_[last + 1]))
    ++last;
  if (last < first + 2) return std::nullopt;
  // Samples very close together tie on any gentle slope, so look further out.
  const double width = samples_[last].position - samples_[first].position;
  Positions further;
  for (const auto& [edge, next] :
       {std::pair(first, first - 1), std::pair(last, last + 1)}) {
    if (next >= samples_.size()) continue;
    const double gap = samples_[next].position - samples_[edge].position;
    if (std::abs(gap) > options_.plateau_gap * width) {
      further.push_back(samples_[edge].position +
                        gap * std::min(0.5, std::sqrt(width / std::abs(gap))));
    }
  }
  // Equal samples may be on either side of a lower step.
  for (size_t k = first; k < last; ++k) {
    const double from = samples_[k].position, to = samples_[k + 1].position;
    if (to - from > options_.plateau_gap * width && width > options_.resolution)
      further.push_back(std::lerp(from, to, 0.5));
  }
  return further.empty() ? Finish({.position = samples_[best].position})
                         : further;
}

LineSearch::Positions LineSearch::CheckKnownKink() {
  const double kink = *options_.kink, side = options_.resolution;
  const bool fits = kink - side > options_.low && kink + side < options_.high;
  if (measured_ == 0 && fits) return {kink - side, kink, kink + side};
  if (samples_.size() == 3 && IsBelow(samples_[1], samples_[0]) &&
      IsBelow(samples_[1], samples_[2])) {
    return FinishAtKink(1);
  }
  // Samples this close together would only blur the parabolas.
  const bool keeps = samples_.size() == 3 &&
                     (kink == options_.origin ||
                      std::abs(kink - options_.origin) > 2 * options_.step);
  samples_ = keeps ? Samples{samples_[1]} : Samples{};
  options_.kink.reset();
  return Stencil();
}

LineSearch::Positions LineSearch::Stencil() const {
  const double origin = options_.origin;
  const double step =
      std::min(options_.step, (options_.high - options_.low) / 4);
  if (origin - step < options_.low)
    return {origin, origin + step, origin + 2 * step};
  if (origin + step > options_.high)
    return {origin, origin - step, origin - 2 * step};
  return {origin, origin - step, origin + step};
}

LineSearch::Positions LineSearch::FourthPoint(const Parabola& local) const {
  const double downhill =
      samples_[0].value < samples_[2].value ? options_.low : options_.high;
  const double target = std::clamp(local.IsConvex() ? local.Vertex() : downhill,
                                   options_.low, options_.high);
  const double margin = 0.1 * (local.right() - local.left());
  const bool is_crowded =
      std::any_of(samples_.begin(), samples_.end(), [&](const Sample& sample) {
        return std::abs(sample.position - target) < margin;
      });
  if (!is_crowded) return {target};
  const double middle = samples_[1].position;
  return {std::lerp(middle, target < middle ? local.left() : local.right(),
                    kGoldenPart)};
}

// Nothing if the samples around the best one are not one smooth piece.
std::optional<LineSearch::Positions> LineSearch::TrustParabola(size_t first) {
  const Parabola local(samples_, first);
  if (!local.IsConvex()) return std::nullopt;
  double mismatch = std::numeric_limits<double>::infinity();
  for (const size_t other : {first - 1, first + 1}) {
    if (other > samples_.size() - 3) continue;
    // A parabola that rounding has blurred vouches for nothing.
    if (const Parabola witness(samples_, other); witness.IsConvex()) {
      mismatch =
          std::min(mismatch, local.Mismatch(witness) / local.curvature());
    }
  }
  if (mismatch > kSmoothMismatch) return std::nullopt;

  const double vertex = local.Vertex();
  const double target = std::clamp(vertex, options_.low, options_.high);
  if (target <= hole_below_ || target >= hole_above_) return Positions{target};
  const double span = local.right() - local.left();
  const double reach = std::max(target - local.left(), local.right() - target);
  if (reach > 1.1 * span) return Positions{target};
  const double blur = local.SlopeErrorAt(target) / local.curvature();
  const double error = mismatch * reach / 2;
  const double allowed =
      std::max({options_.resolution, blur,
                options_.part_of_step * std::abs(vertex - options_.origin)});
  if (error <= allowed) {
    return Finish({.shape = Minimum::Shape::kSmooth,
                   .position = vertex,
                   .blur = blur,
                   .curvature = local.curvature(),
                   .is_curved = mismatch > 1e-6});
  }
  const double step = reach * std::clamp(allowed / error / 2, 0.01, 0.3);
  const double best = samples_[Best()].position;
  const double middle = std::abs(target - best) < step / 2 ? best : target;
  return Positions{middle - step, middle, middle + step};
}

LineSearch::Positions LineSearch::BeyondLastSample(size_t best,
                                                   const Parabola& local) {
  const double edge = samples_[best].position;
  const double outward = edge - samples_[best == 0 ? 1 : best - 1].position;
  const double end = best == 0 ? options_.low : options_.high;
  const double to_vertex =
      local.IsConvex() ? (local.Vertex() - edge) / outward : 0;
  if (edge != end) {
    if (!local.IsConvex()) return {end};
    // Strides grow, so that even an exponential is soon left behind.
    return {edge +
            outward * std::max(2 * to_vertex, samples_.size() < 6 ? 0.3 : 2)};
  }
  if (!local.IsConvex() || std::abs(outward) <= 2 * options_.resolution) {
    return Finish({.position = edge});
  }
  return {edge + outward * std::clamp(to_vertex, -0.5, -0.03)};
}

LineSearch::Positions LineSearch::WithinBracket(size_t best,
                                                const Parabola& local) {
  const Sample& center = samples_[best];
  const double left = center.position - local.left();
  const double right = local.right() - center.position;
  const double steepest = std::max(Slope(center, samples_[best + 1]),
                                   -Slope(samples_[best - 1], center));
  const double closest =
      std::max(options_.resolution, 30 * center.error / steepest);
  if (std::max(left, right) <= 2 * closest) return FinishAtKink(best);

  bracket_widths_.push_back(left + right);
  const size_t steps = bracket_widths_.size();
  const bool is_slow =
      steps > 3 && left + right > bracket_widths_[steps - 4] / 2;
  std::optional<Sample> guess;
  for (const size_t gap : {best - 1, best}) {
    if ((gap < best ? left : right) <= 2 * closest) continue;
    const std::optional<Sample> meeting = MeetingOfSides(samples_, gap);
    if (!meeting) {
      const double far_end = gap < best ? local.left() : local.right();
      return {std::lerp(center.position, far_end, 1 - kGoldenPart)};
    }
    if (!guess || meeting->value < guess->value) guess = meeting;
  }
  const double offset = guess->position - center.position;
  if (!is_slow && std::abs(offset) < closest) {
    Positions sides;
    if (left > 2 * closest) sides.push_back(center.position - closest);
    if (right > 2 * closest) sides.push_back(center.position + closest);
    return sides;
  }
  if (is_slow || offset < closest - left || offset > right - closest) {
    if (is_slow) bracket_widths_.clear();
    return {center.position + kGoldenPart * (left > right ? -left : right)};
  }
  return {guess->position};
}

LineSearch::Positions LineSearch::FinishAtKink(size_t best) {
  const Sample &before = samples_[best - 1], &at = samples_[best],
               &after = samples_[best + 1];
  Minimum kink{.shape = Minimum::Shape::kKink,
               .position = at.position,
               .blur = (after.position - before.position) / 2,
               .left_slope = Slope(before, at),
               .right_slope = Slope(at, after)};
  if (kink.right_slope <= kink.left_slope)
    return Finish({.position = at.position});
  for (size_t first = 0; first + 2 < samples_.size(); ++first) {
    const Parabola piece(samples_, first);
    const bool is_beside = first >= best || first + 2 <= best;
    if (is_beside && piece.curvature() > 100 * piece.curvature_error() &&
        (kink.curvature == 0 || piece.curvature() < kink.curvature)) {
      kink.curvature = piece.curvature();
    }
  }
  return Finish(kink);
}

// Zero unless the cost falls all the way to an end.
double LineSearch::SlopeIntoEnd() const {
  const Sample& best = samples_[Best()];
  for (const bool is_low : {true, false}) {
    const Sample& end = is_low ? samples_.front() : samples_.back();
    if (end.position != (is_low ? options_.low : options_.high) ||
        IsBelow(best, end) ||
        std::abs(end.position - best.position) > 100 * options_.resolution)
      continue;
    for (size_t k = 1; k < samples_.size(); ++k) {
      const Sample& inner = samples_[is_low ? k : samples_.size() - 1 - k];
      if (inner.value - end.value > 100 * (inner.error + end.error))
        return Slope(end, inner);
    }
  }
  return 0;
}

LineSearch::Positions LineSearch::Finish(Minimum minimum) {
  if (minimum.shape == Minimum::Shape::kStuck)
    minimum.left_slope = minimum.right_slope = SlopeIntoEnd();
  const double length = options_.high - options_.low;
  for (size_t first = 0; first + 2 < samples_.size(); ++first) {
    const Parabola piece(samples_, first);
    const double slope = std::max(std::abs(piece.SlopeAt(options_.origin)),
                                  std::abs(options_.price));
    const double bend =
        std::abs(piece.curvature() - options_.pull) + piece.curvature_error();
    if (bend * length < 0.01 * slope) {
      minimum.straight_slope = std::max(minimum.straight_slope, slope);
    }
  }
  minimum_ = minimum;
  return {};
}

}  // namespace nashd
