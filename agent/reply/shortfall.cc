#include "agent/reply/shortfall.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace nashd {
namespace {

// A tolerance beyond this would accept anything.
constexpr double kLoosestTolerance = 0.1;

// What is amiss if no gain is.
std::string DescribeActions(const Course& course, double tolerance) {
  if (tolerance == 0) return "with a stop.tolerance of 0, no run converges";
  if (!course.accuracy) {
    return "no player found a gain beyond the tolerance, but no round has "
           "shown how well the actions are known";
  }
  if (course.noise > 0) {
    return absl::StrFormat(
        "no gain stands out from the noise or rounding in the costs, which "
        "leaves the actions with a relative accuracy of about %.1e (tolerance "
        "%g)",
        *course.accuracy, tolerance);
  }
  return absl::StrFormat(
      "no player found a gain beyond the tolerance, but the actions have not "
      "settled (relative distance %.2g, tolerance %g)",
      *course.accuracy, tolerance);
}

}  // namespace

std::string ExplainShortfall(const Game& game, const Ending& ending,
                             const Verdict& verdict, const Course& course) {
  const double tolerance = game.stop.tolerance;
  const bool has_gain = verdict.gain.value > tolerance;
  // Noise that blurs the actions blurs a bound too.
  const bool is_blurred = course.noise > 0 && verdict.is_complete &&
                          course.accuracy.value_or(1) > tolerance;
  const bool is_drowned = verdict.doubt.value > kLoosestTolerance;
  std::string shortfall = verdict.DescribeGain();
  if (shortfall.empty() || (is_blurred && !has_gain)) {
    shortfall = DescribeActions(course, tolerance);
  } else if (is_blurred) {
    absl::StrAppendFormat(&shortfall,
                          ", and noise leaves the actions with a relative "
                          "accuracy of about %.1e",
                          course.accuracy.value_or(1));
  }
  if (is_drowned) {
    absl::StrAppend(&shortfall, ". The cost of '",
                    game.players[verdict.doubt.player].name,
                    "' is mostly noise: it varies about as much at one point "
                    "as between actions");
  }
  if (tolerance == 0)
    return Ending{ending.cause}.Reason(shortfall, {"set a positive tolerance"});

  std::vector<std::string> remedies;
  const double reached =
      std::max({verdict.gain.value, is_blurred ? 0 : verdict.bound.value,
                course.accuracy.value_or(1)});
  const bool is_near = verdict.is_complete && reached < kLoosestTolerance;
  if (is_near)
    remedies.push_back(
        absl::StrFormat("set stop.tolerance above %.1e", reached));
  if (is_drowned)
    remedies = {"check that its backend uses the actions",
                "fix its random seed"};
  if (ending.is_imposed || is_drowned || is_near || !ending.remedy.empty())
    return ending.Reason(shortfall, remedies);

  if (verdict.undefined.count > 0) {
    remedies = {
        "state where the costs are defined as bounds, constraints or "
        "limits",
        "start where they all are"};
  } else if (verdict.is_unpriced()) {
    absl::StrAppend(&shortfall, ". Prices need convex costs, and that of ",
                    verdict.Names(course.not_convex), " is not");
    remedies = {"decide beforehand who is on and who is off, by their bounds",
                "make that cost convex"};
  } else if (has_gain && course.not_convex.count > 0) {
    const bool are_steps = course.stepped.count >= course.not_convex.count;
    absl::StrAppend(
        &shortfall, ". The game may have no equilibrium, since the cost of ",
        verdict.Names(course.not_convex),
        are_steps ? " moves in steps" : " is not convex in its own action");
    remedies = {are_steps ? "smooth the steps" : "make it convex",
                "try another start"};
  } else {
    remedies = {"start nearer to the answer", "narrow the bounds",
                "state steep penalties as constraints or limits"};
  }
  return ending.Reason(shortfall, remedies);
}

}  // namespace nashd
