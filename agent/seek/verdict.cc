#include "agent/seek/verdict.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace nashd {

void Verdict::Group::Add(int player) {
  constexpr size_t kMostNamed = 4;
  ++count;
  if (first.size() < kMostNamed) first.push_back(player);
}

void Verdict::Add(int player, const v1::Report::Check& check) {
  is_complete = is_complete && (check.complete() || check.has_bound());
  for (const auto& [extreme, value] :
       {std::pair(&gain, check.gain()), std::pair(&doubt, check.doubt()),
        std::pair(&distance, check.distance()),
        std::pair(&bound, check.bound())}) {
    if (value > extreme->value) *extreme = {value, player};
  }
  if (!check.has_bound()) searchers.Add(player);
  if (check.not_convex()) not_convex.Add(player);
  if (check.stepped()) stepped.Add(player);
  if (check.indifferent()) indifferent.Add(player);
  if (check.undefined()) undefined.Add(player);
  has_gain_within_limits_ |=
      (check.has_gain_within_limits() ? check.gain_within_limits()
                                      : check.gain()) > game_.stop.tolerance;
}

bool Verdict::is_unpriced() const {
  return is_complete && gain.value > game_.stop.tolerance &&
         !has_gain_within_limits_;
}

std::string Verdict::Names(const Group& group) const {
  std::string names =
      absl::StrJoin(group.first, ", ", [&](std::string* out, int player) {
        absl::StrAppend(out, "'", game_.players[player].name, "'");
      });
  if (const int64_t rest = group.count - std::ssize(group.first); rest > 0)
    absl::StrAppend(&names, " and ", rest, " more");
  return names;
}

std::string Verdict::DescribeGain() const {
  const double tolerance = game_.stop.tolerance;
  if (undefined.count > 0) {
    return absl::StrCat("the cost of ", Names(undefined),
                        " is undefined at these actions");
  }
  if (is_unpriced()) {
    return absl::StrFormat(
        "nobody can gain by a move that the limits allow, but no price was "
        "found that supports these actions: at the prices shown, '%s' would "
        "rather move (relative gain %.2g, tolerance %g)",
        NameOf(gain), gain.value, tolerance);
  }
  if (gain.value > tolerance) {
    return absl::StrFormat(
        "'%s' can still gain by moving%s (relative gain %.2g, tolerance %g)",
        NameOf(gain), game_.limits.empty() ? "" : ", at the prices shown",
        gain.value, tolerance);
  }
  if (!is_complete) {
    return absl::StrFormat(
        "too few measurements were left to verify (relative gain so far %.2g, "
        "tolerance %g)",
        gain.value, tolerance);
  }
  if (bound.value > tolerance) {
    return absl::StrFormat(
        "'%s' found no gain beyond the tolerance, but cannot rule one out "
        "(relative bound %.2g, tolerance %g)",
        NameOf(bound), bound.value, tolerance);
  }
  return "";
}

std::string Verdict::DescribeSuccess() const {
  const double tolerance = game_.stop.tolerance;
  std::string text = absl::StrFormat(
      "no player can gain more than the tolerance (%g), given that its cost is "
      "convex, as all its measurements are",
      tolerance);
  if (searchers.count > 0) {
    const bool are_steps = stepped.count >= not_convex.count;
    text = absl::StrFormat(
        "no player found a gain beyond the tolerance (%g). For %s the evidence "
        "is a search of the whole range and not a bound, since %s",
        tolerance, Names(not_convex.count > 0 ? not_convex : searchers),
        not_convex.count == 0
            ? "the cost is noisy or undefined in places, or the daemon is of "
              "an older release"
        : are_steps ? "the cost moves in steps"
                    : "the cost is not convex");
  }
  if (indifferent.count > 0) {
    absl::StrAppend(&text, ". ", Names(indifferent),
                    indifferent.count > 1 ? " are" : " is",
                    " indifferent: other actions would cost the same");
  }
  return text;
}

}  // namespace nashd
