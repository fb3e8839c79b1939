#include "agent/numeric/noisy_search.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "agent/numeric/undefined.h"

namespace nashd {
namespace {

// In standard errors.
constexpr double kMisfit = 2.7, kSignificant = 4;
constexpr double kShrink = 2.5;
constexpr double kNoisierOutThere = 8;
constexpr int kMostNoiseTerms = 48;
constexpr int kMostNarrowings = 8;

// What is left of values at Chebyshev nodes once their parabola is taken away.
std::vector<double> BeyondParabola(std::vector<double> values,
                                   const std::vector<double>& nodes) {
  for (int degree = 0; degree <= 2; ++degree) {
    const auto basis = [&](size_t k) {
      return degree == 0   ? 1
             : degree == 1 ? nodes[k]
                           : 2 * nodes[k] * nodes[k] - 1;
    };
    double overlap = 0, squares = 0;
    for (size_t k = 0; k < nodes.size(); ++k) {
      overlap += values[k] * basis(k);
      squares += basis(k) * basis(k);
    }
    for (size_t k = 0; k < nodes.size(); ++k)
      values[k] -= overlap / squares * basis(k);
  }
  return values;
}

}  // namespace

double NoisySearch::Fit::SlopeAt(double t) const {
  return terms[1] + 4 * terms[2] * t + terms[3] * (12 * t * t - 3);
}

double NoisySearch::Fit::LowestPoint() const {
  double lowest = HUGE_VAL, place = 0;
  for (int step = -40; step <= 40; ++step) {
    double value = 0;
    for (int k = 1; k < std::ssize(terms); ++k)
      value += terms[k] * std::cos(k * std::acos(step / 40.0));
    if (value < lowest) place = step / 40.0;
    lowest = std::min(lowest, value);
  }
  return place;
}

double NoisySearch::Fit::Misfit() const {
  return std::hypot(terms[4], terms[5]) / std::numbers::sqrt2 / error;
}

void NoisySearch::Add(double position, double cost) {
  const double offset = position - options_.origin;
  angles_.push_back(
      std::acos(std::clamp((position - center_) / half_width_, -1.0, 1.0)));
  values_.push_back(cost +
                    offset * (options_.price + options_.pull / 2 * offset));
}

bool NoisySearch::BridgeHoles() {
  // In descending order of position.
  std::vector<size_t> defined;
  for (size_t k = 0; k < values_.size(); ++k) {
    if (IsDefined(values_[k])) defined.push_back(k);
  }
  const auto position = [&](size_t k) {
    return center_ + half_width_ * std::cos(angles_[k]);
  };
  if (defined.size() < 2) {
    center_ = options_.origin;
    half_width_ /= kShrink * kShrink;
    return false;
  }
  const size_t top = defined.front(), bottom = defined.back();
  if (top > 0) {
    options_.high = position(top);
    hole_above_ = position(top - 1) - options_.high;
  }
  if (bottom + 1 < values_.size()) {
    options_.low = position(bottom);
    hole_below_ = options_.low - position(bottom + 1);
  }
  for (size_t d = 1; d < defined.size(); ++d) {
    const size_t from = defined[d - 1], to = defined[d];
    for (size_t k = from + 1; k < to; ++k) {
      values_[k] = std::lerp(
          values_[from], values_[to],
          (position(k) - position(from)) / (position(to) - position(from)));
    }
  }
  return top == 0 && bottom + 1 == values_.size();
}

bool NoisySearch::Evaluate() {
  if (!BridgeHoles()) {
    --windows_;
    minimum_ = {.position = options_.origin, .blur = half_width_};
    return ++narrowings_ > kMostNarrowings;
  }
  const Fit fit = FitWindow({});
  bool is_known = fit.Misfit() > 2 * kMisfit && LocateWithKink();
  if (!is_known) {
    Locate(fit);
    const int most_windows = options_.samples == kLeastSamples ? 10 : 3;
    is_known = !Reconsider(fit) || windows_ == most_windows;
  }
  const bool is_below = hole_below_ > 0 && minimum_.position <= options_.low;
  if (is_below || (hole_above_ > 0 && minimum_.position >= options_.high)) {
    minimum_ = {.shape = Minimum::Shape::kEdge,
                .position = is_below ? options_.low : options_.high,
                .blur = is_below ? hole_below_ : hole_above_};
    // The next search then places the edge more finely.
    half_width_ = 2 * minimum_.blur;
    return true;
  }
  return is_known;
}

std::vector<double> NoisySearch::Next() {
  if (!values_.empty() &&
      (Evaluate() || options_.allowance < options_.samples)) {
    return {};
  }
  ++windows_;
  options_.allowance -= options_.samples;
  angles_.clear();
  values_.clear();
  half_width_ = std::min(std::max(half_width_, 1e-9 * std::abs(center_)),
                         (options_.high - options_.low) / 2);
  center_ = std::max(options_.low + half_width_,
                     std::min(center_, options_.high - half_width_));
  // At these nodes the polynomials are orthogonal, so fitting is summing.
  std::vector<double> nodes(options_.samples);
  for (int k = 0; k < options_.samples; ++k) {
    nodes[k] = center_ + half_width_ * std::cos(std::numbers::pi * (k + 0.5) /
                                                options_.samples);
  }
  return nodes;
}

NoisySearch::Fit NoisySearch::FitWindow(const Kink& without) const {
  const int count = options_.samples;
  const auto term = [&](int degree) {
    double sum = 0;
    for (int k = 0; k < count; ++k)
      sum += (values_[k] - values_[0] -
              without.weight * std::abs(std::cos(angles_[k]) - without.place)) *
             std::cos(degree * angles_[k]);
    return 2 * sum / count;
  };
  Fit fit;
  for (int degree = 1; degree < std::ssize(fit.terms); ++degree)
    fit.terms[degree] = term(degree);
  const int noise_terms = std::min(count / 2, kMostNoiseTerms);
  double squares = 0;
  for (int k = 1; k <= noise_terms; ++k)
    squares += std::pow(term(count - k), 2);
  fit.deviation = std::max(std::sqrt(squares / noise_terms * count / 2),
                           0.7 * options_.deviation);
  fit.error = fit.deviation * std::sqrt(2.0 / count);
  return fit;
}

NoisySearch::Kink NoisySearch::BestKink() const {
  std::vector<double> nodes;
  nodes.reserve(angles_.size());
  for (const double angle : angles_) nodes.push_back(std::cos(angle));
  const std::vector<double> rest = BeyondParabola(values_, nodes);
  Kink best;
  double most_explained = 0;
  for (int zoom = 0; zoom < 9; ++zoom) {
    const double around = best.place;
    for (int step = -8; step <= 8; ++step) {
      const double place =
          std::clamp(around + 0.1 * step * std::pow(0.2, zoom), -0.8, 0.8);
      std::vector<double> shape = nodes;
      for (double& t : shape) t = std::abs(t - place);
      shape = BeyondParabola(std::move(shape), nodes);
      const double overlap =
          std::inner_product(shape.begin(), shape.end(), rest.begin(), 0.0);
      const double weight =
          overlap /
          std::inner_product(shape.begin(), shape.end(), shape.begin(), 0.0);
      if (weight > 0 && weight * overlap > most_explained) {
        most_explained = weight * overlap;
        best = {place, weight};
      }
    }
  }
  return best;
}

bool NoisySearch::LocateWithKink() {
  const Kink kink = BestKink();
  Fit fit = FitWindow(kink);
  if (kink.weight == 0 || fit.Misfit() > kMisfit ||
      std::abs(fit.terms[3]) > kSignificant * fit.error ||
      fit.deviation > kNoisierOutThere * options_.deviation) {
    return false;
  }
  fit.terms[3] = 0;
  const double slope = fit.SlopeAt(kink.place);
  if (std::abs(slope) < kink.weight) {
    minimum_ = {.shape = Minimum::Shape::kSmooth,
                .position = center_ + half_width_ * kink.place,
                .blur = 3 * half_width_ * fit.error / kink.weight,
                .curvature = (std::max(fit.CurvatureAt(0), 0.0) + kink.weight) /
                             (half_width_ * half_width_)};
    return true;
  }
  fit.terms[1] -= std::copysign(kink.weight, slope);
  fit.error *= 3;  // The kink's two unknowns blur the other terms.
  Locate(fit);
  return minimum_.curvature > 0 &&
         std::abs(minimum_.position - center_) < half_width_;
}

void NoisySearch::Locate(const Fit& fit) {
  const double length = options_.high - options_.low;
  if (fit.terms[2] < kSignificant * fit.error) {
    const bool slopes = std::abs(fit.terms[1]) > kSignificant * fit.error;
    const bool is_concave = fit.terms[2] < -kSignificant * fit.error;
    const double downhill = center_ - std::copysign(half_width_, fit.terms[1]);
    minimum_ = {.position = slopes || is_concave ? downhill : options_.origin,
                .blur = slopes || is_concave ? 0 : half_width_ / 2};
    if (!is_concave && half_width_ > 0.49 * length) {
      minimum_.straight_slope =
          std::max(std::abs(options_.price),
                   slopes ? std::abs(fit.terms[1]) / half_width_ : 0);
    }
    return;
  }
  double t = std::clamp(-fit.terms[1] / (4 * fit.terms[2]), -1.0, 1.0),
         beyond = 0, curvature = 0;
  for (int step = 0; step < 6; ++step) {
    t = std::clamp(t + beyond, -1.0, 1.0);
    curvature = std::max(fit.CurvatureAt(t), fit.terms[2]);
    beyond = -fit.SlopeAt(t) / curvature;
  }
  const double slope_error = fit.error * std::hypot(1, 4 * t, 12 * t * t - 3);
  const double curvature_error = fit.error * std::hypot(4, 24 * t);
  minimum_ = {.shape = Minimum::Shape::kSmooth,
              .position = center_ + half_width_ * (t + beyond),
              .blur = half_width_ *
                      (slope_error + std::abs(beyond) * curvature_error) /
                      curvature,
              .curvature = curvature / (half_width_ * half_width_)};
}

bool NoisySearch::Reconsider(const Fit& fit) {
  const double misfit = fit.Misfit();
  // Rounding to a number of digits, say, grows with the cost itself.
  const bool is_noisier_out_there =
      fit.deviation > kNoisierOutThere * options_.deviation &&
      std::hypot(fit.terms[1], fit.terms[2]) > 100 * fit.error;
  if (misfit > kMisfit || is_noisier_out_there) {
    if (misfit > kMisfit)
      minimum_.blur = std::max(minimum_.blur, half_width_ / 10);
    const double lowest = center_ + half_width_ * fit.LowestPoint();
    center_ = misfit > 2 * kMisfit
                  ? lowest
                  : std::clamp(minimum_.position, center_ - half_width_,
                               center_ + half_width_);
    half_width_ /= kShrink;
    has_shrunk_ = true;
    return true;
  }
  const double target =
      std::clamp(minimum_.position, options_.low, options_.high);
  const bool can_widen = half_width_ < 0.49 * (options_.high - options_.low);
  const bool is_outside = std::abs(target - center_) > 1.01 * half_width_;
  if (can_widen && (is_outside || (minimum_.curvature == 0 && !has_shrunk_))) {
    center_ = target;
    half_width_ *= 2;
    return true;
  }
  if (misfit < 1.5 && !has_shrunk_ && options_.samples == kLeastSamples &&
      fit.deviation < 3 * options_.deviation) {
    half_width_ *= 1.5;
  }
  return false;
}

}  // namespace nashd
