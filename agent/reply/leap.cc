#include "agent/reply/leap.h"

#include <array>

#include "agent/numeric/footing.h"
#include "agent/numeric/matrix.h"

namespace nashd {

Action Leap::Towards(const ActionSet& set, absl::Span<const double> action,
                     absl::Span<const double> suggestion,
                     absl::Span<const double> footing) const {
  Vector target = ToVector(action);
  if (move == v1::Crowd::MOVE_TO_DIAGONAL) return OnDiagonal(set, part);
  if (move == v1::Crowd::MOVE_TO_ZERO) target.setZero();
  if (move == v1::Crowd::MOVE_TO_SUGGESTION && !suggestion.empty())
    target = ToVector(suggestion);
  if (move == v1::Crowd::MOVE_TO_FOOTING && !footing.empty())
    target = ToVector(footing) + part * (target - ToVector(footing));
  return ToList(target);
}

std::optional<Leap> RefugeFor(int attempt, bool has_footing) {
  constexpr int kMostRetreats = 8;
  constexpr std::array kPlaces = {0.0, 1.0, 0.25, 0.75};
  if (attempt > (has_footing ? kMostRetreats : std::ssize(kPlaces)))
    return std::nullopt;
  if (has_footing) {
    return Leap{v1::Crowd::MOVE_TO_FOOTING,
                attempt == kMostRetreats ? 0 : std::ldexp(0.5, -attempt)};
  }
  return attempt == 0 ? Leap{v1::Crowd::MOVE_TO_SUGGESTION}
                      : Leap{v1::Crowd::MOVE_TO_DIAGONAL, kPlaces[attempt - 1]};
}

}  // namespace nashd
