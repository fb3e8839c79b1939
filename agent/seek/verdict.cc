#include "agent/seek/verdict.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace nashd {

namespace {

// In the order of the wire.
constexpr std::array kExtremeFields = {&Verdict::gain, &Verdict::doubt,
                                       &Verdict::distance, &Verdict::bound};
constexpr std::array kGroupFields = {&Verdict::searchers, &Verdict::not_convex,
                                     &Verdict::stepped, &Verdict::indifferent,
                                     &Verdict::undefined};

void KeepLarger(Verdict::Extreme& kept, Verdict::Extreme other) {
  if (std::pair(other.value, kept.player) > std::pair(kept.value, other.player))
    kept = other;
}

}  // namespace

void Verdict::Group::Add(absl::Span<const int> players, int more) {
  count = std::min(count + more, kMaxPlayers);
  first.insert(first.end(), players.begin(), players.end());
  std::ranges::sort(first);
  first.resize(std::min<size_t>(first.size(), kMostNamed));
}

void Verdict::Add(int player, const v1::Report::Check& check) {
  is_complete = is_complete && (check.complete() || check.has_bound());
  const std::array values = {check.gain(), check.doubt(), check.distance(),
                             check.bound()};
  for (int k = 0; k < kExtremes; ++k)
    KeepLarger(this->*kExtremeFields[k], {values[k], player});
  const std::array belongs = {!check.has_bound(), check.not_convex(),
                              check.stepped(), check.indifferent(),
                              check.undefined()};
  for (int k = 0; k < kGroups; ++k) {
    if (belongs[k]) (this->*kGroupFields[k]).Add({player}, 1);
  }
  has_gain_within_limits_ |=
      (check.has_gain_within_limits() ? check.gain_within_limits()
                                      : check.gain()) > game_.stop.tolerance;
}

void Verdict::Add(const v1::Tally::Checks& checks) {
  is_complete =
      is_complete && !checks.incomplete() && !checks.extremes().empty();
  has_gain_within_limits_ |= checks.gain_within_limits();
  for (int k = 0; k < checks.extremes_size(); ++k) {
    KeepLarger(this->*kExtremeFields[k],
               {checks.extremes(k).value(), checks.extremes(k).player()});
  }
  for (int k = 0; k < checks.groups_size(); ++k)
    (this->*kGroupFields[k])
        .Add(checks.groups(k).first(), checks.groups(k).count());
}

v1::Tally::Checks Verdict::ToWire() const {
  v1::Tally::Checks checks;
  checks.set_incomplete(!is_complete);
  checks.set_gain_within_limits(has_gain_within_limits_);
  for (const auto field : kExtremeFields) {
    v1::Tally::Checks::Extreme& extreme = *checks.add_extremes();
    extreme.set_value((this->*field).value);
    extreme.set_player((this->*field).player);
  }
  for (const auto field : kGroupFields) {
    v1::Tally::Checks::Group& group = *checks.add_groups();
    group.set_count((this->*field).count);
    group.mutable_first()->Add((this->*field).first.begin(),
                               (this->*field).first.end());
  }
  return checks;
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
