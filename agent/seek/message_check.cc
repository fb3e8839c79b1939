#include "agent/seek/message_check.h"

#include <algorithm>
#include <functional>

#include "agent/base/status.h"
#include "agent/base/text.h"
#include "agent/numeric/noisy_search.h"
#include "agent/seek/tally.h"
#include "agent/seek/verdict.h"

namespace nashd {
namespace {

constexpr size_t kLongestReason = 2000;
// Of an interaction's basis, or to compare in a clearing.
constexpr int kMostDirections = 100;

absl::Status Require(bool holds, const char* otherwise) {
  return holds ? absl::OkStatus() : BadInput(otherwise);
}

bool AreTame(absl::Span<const double> values) {
  return std::ranges::all_of(values, [](double value) {
    return std::abs(value) <= 1e10 * kMaxMagnitude;
  });
}

bool Fits(absl::Span<const double> values, int64_t size) {
  return std::ssize(values) == size && AreTame(values);
}

bool FitsAsSizes(absl::Span<const double> values, int size) {
  return Fits(values, size) &&
         std::ranges::all_of(values, [](double value) { return value >= 0; });
}

bool Fits(const v1::Survey& survey, int size) {
  return Fits(survey.tilt(), size) && Fits(survey.total_shift(), size) &&
         FitsAsSizes(survey.tilt_errors(), size) &&
         FitsAsSizes(survey.compliance(), size) &&
         FitsAsSizes(survey.action_errors(), size);
}

bool AreAscendingBelow(absl::Span<const int> indices, int end) {
  int last = -1;
  for (const int index : indices) {
    if (index <= std::exchange(last, index)) return false;
  }
  return last < end;
}

bool Fits(const v1::Quote& quote, int size) {
  const int64_t moving = quote.moving_size();
  return AreAscendingBelow(quote.moving(), size) &&
         FitsAsSizes(quote.compliance(), size) &&
         Fits(quote.sensitivity(), moving * (moving + 1) / 2);
}

bool IsCount(int64_t count) { return count >= 0 && count < int64_t{1} << 50; }

bool IsPlayer(const Game& game, int player) {
  return player >= 0 && player < game.size();
}

absl::Status CheckRound(const Game& game, int64_t own, int64_t theirs) {
  return Require(theirs >= own && theirs <= own + MaxLead(game) &&
                     theirs <= game.stop.max_rounds,
                 "its round is out of reach");
}

absl::Status CheckEstimate(const Game& game, int from,
                           const v1::Estimate& estimate) {
  RETURN_IF_ERROR(Require(game.method == MethodName::kConsensus &&
                              estimate.estimates_size() == game.profile_size &&
                              AreTame(estimate.estimates()),
                          "its estimates are of the wrong size or not finite"));
  RETURN_IF_ERROR(Require(game.players[from].set.Contains(estimate.action()),
                          "its action is outside the action set"));
  return Require(estimate.restless_round() >= 0 &&
                     estimate.restless_round() <= estimate.round() &&
                     estimate.pause_round() > estimate.round(),
                 "its rounds contradict each other");
}

absl::Status CheckProfile(const Game& game, const v1::Directive& directive) {
  if (directive.task() == v1::Directive::TASK_QUOTE) {
    const v1::Auction& auction = directive.auction();
    RETURN_IF_ERROR(Require(Fits(auction.slopes(), game.profile_size) &&
                                Fits(auction.center(), game.profile_size) &&
                                AreTame({auction.damping()}),
                            "its auction is absurd"));
  }
  RETURN_IF_ERROR(Require(
      directive.profile_size() == game.profile_size && !directive.has_crowd(),
      "its profile is of the wrong size"));
  for (const Player& player : game.players) {
    RETURN_IF_ERROR(Require(player.set.Contains(player.In(directive.profile())),
                            "its profile is outside the action sets"));
  }
  return absl::OkStatus();
}

absl::Status CheckCrowd(const Game& game, const v1::Directive& directive) {
  const v1::Crowd& crowd = directive.crowd();
  const v1::Crowd::Question& question = crowd.question();
  const bool is_move = directive.task() == v1::Directive::TASK_MOVE;
  return Require(
      directive.profile().empty() && v1::Crowd::Move_IsValid(crowd.move()) &&
          crowd.part() >= 0 && crowd.part() <= 1 &&
          Fits(crowd.readings(), is_move ? 0 : game.crowd->readings) &&
          (directive.task() != v1::Directive::TASK_QUOTE ||
           (Fits(question.total(), game.crowd->size) &&
            Fits(question.prices(), std::ssize(game.limits)) &&
            AreTame({question.damping()}))),
      "its totals or its question are absurd");
}

bool Fits(const v1::Tally::Block& block, int rows, int columns) {
  return AreAscendingBelow(block.rows(), rows) &&
         AreAscendingBelow(block.columns(), columns) &&
         Fits(block.values(),
              int64_t{block.rows_size()} * block.columns_size());
}

bool Fits(const v1::Tally::Quotes& quotes, const CrowdSettings& crowd) {
  return FitsAsSizes({quotes.step(), quotes.squared_moves()}, 2) &&
         FitsAsSizes(quotes.units(), crowd.readings) &&
         FitsAsSizes(quotes.free_per_price(), crowd.readings) &&
         FitsAsSizes(quotes.free_per_total(), crowd.size) &&
         Fits(quotes.per_price(), crowd.readings, crowd.readings) &&
         Fits(quotes.per_total(), crowd.readings, crowd.size);
}

bool Fits(const v1::Tally::Checks& checks, const Game& game) {
  const auto is_player = std::bind_front(IsPlayer, std::cref(game));
  return checks.extremes_size() == Verdict::kExtremes &&
         checks.groups_size() == Verdict::kGroups &&
         std::ranges::all_of(checks.extremes(),
                             [&](const auto& extreme) {
                               return AreTame({extreme.value()}) &&
                                      is_player(extreme.player());
                             }) &&
         std::ranges::all_of(checks.groups(), [&](const auto& group) {
           return group.count() >= 0 && group.count() <= game.size() &&
                  std::ranges::all_of(group.first(), is_player);
         });
}

// The chair compares the lengths with those that it expects.
bool Fits(const v1::Tally::Cleared& sums, const Game& game) {
  const int most = game.profile_size + kMostDirections +
                   static_cast<int>(game.limits.size());
  const auto is_sound = [](const v1::Tally::Cleared::Ray& ray) {
    return AreTame({ray.linear(), ray.quadratic()}) &&
           FitsAsSizes({ray.length()}, 1);
  };
  return sums.players() >= 0 && sums.players() <= game.size() &&
         IsCount(sums.pairs()) && IsCount(sums.flips()) &&
         FitsAsSizes(sums.units(), sums.stakes_size()) &&
         FitsAsSizes(sums.stakes(), sums.units_size()) &&
         FitsAsSizes(
             {sums.pull(), sums.residual(), sums.distance(), sums.step()}, 4) &&
         AreTame({sums.products()}) && AreTame(sums.shifts()) &&
         AreTame(sums.newton_move()) && AreTame(sums.centering_move()) &&
         AreTame(sums.correction_move()) &&
         Fits(sums.per_shift(), most, most) &&
         Fits(sums.per_charge(), most, most) &&
         std::ranges::all_of(sums.rays(), is_sound);
}

// Likewise, each player compares them.
bool Fits(const v1::Clearing& question, const Game& game) {
  const auto is_tame = [](const v1::Clearing::Shared& shared) {
    return AreTame(shared.shifts()) && AreTame(shared.charges());
  };
  const auto is_sound = [&](const v1::Clearing::Direction& direction) {
    return AreTame({direction.target(), direction.correction()}) &&
           is_tame(direction.change());
  };
  const v1::Clearing::Interaction& interaction = question.interaction();
  const bool is_known = !interaction.per_total().empty();
  return (is_known ? !game.crowd && Fits(interaction.per_total(), game.size())
                   : interaction.basis().empty()) &&
         interaction.basis_size() % game.profile_size == 0 &&
         interaction.basis_size() / game.profile_size <= kMostDirections &&
         AreTame(interaction.basis()) &&
         Fits(interaction.response(), interaction.basis_size()) &&
         FitsAsSizes({question.stiffness(), question.least_product(),
                      question.pinned_slack()},
                     3) &&
         FitsAsSizes({question.reach(), question.damping(), question.pull(),
                      question.length()},
                     4) &&
         AreAscendingBelow(question.left_out(),
                           static_cast<int>(game.limits.size())) &&
         AreTame(question.charge_scales()) && is_tame(question.point()) &&
         question.directions_size() <= kMostDirections &&
         std::ranges::all_of(question.directions(), is_sound);
}

absl::Status CheckTally(const Game& game, const v1::Reports& reports) {
  RETURN_IF_ERROR(Require(IsSum(reports), "it is no single tally"));
  const v1::Report& report = reports.reports(0);
  const v1::Tally& tally = report.tally();
  const v1::Tally::Sweep& sweep = tally.sweep();
  return Require(
      IsPlayer(game, report.player()) && IsPlayer(game, report.drifting()) &&
          IsCount(report.measurements()) &&
          Fits(tally.readings(), game.crowd ? game.crowd->readings : 0) &&
          Fits(tally.cleared(), game) &&
          FitsAsSizes({sweep.residual(), sweep.noise(), sweep.merit()}, 3) &&
          (!tally.has_quotes() ||
           (game.crowd && Fits(tally.quotes(), *game.crowd))) &&
          (!tally.has_checks() || Fits(tally.checks(), game)),
      "its tally is absurd");
}

absl::Status CheckDirective(const Game& game, const v1::Directive& directive) {
  const v1::Directive::Task task = directive.task();
  const bool is_of_best_reply = task == v1::Directive::TASK_SWEEP ||
                                task == v1::Directive::TASK_QUOTE ||
                                task == v1::Directive::TASK_CLEAR;
  RETURN_IF_ERROR(
      Require(v1::Directive::Task_IsValid(task) &&
                  task != v1::Directive::TASK_UNSPECIFIED &&
                  (game.crowd || task != v1::Directive::TASK_MOVE) &&
                  (game.method == MethodName::kConsensus
                       ? !is_of_best_reply
                       : task != v1::Directive::TASK_ITERATE),
              "its task is not one of this method"));
  RETURN_IF_ERROR(game.crowd ? CheckCrowd(game, directive)
                             : CheckProfile(game, directive));
  RETURN_IF_ERROR(Require(directive.prices_size() == std::ssize(game.limits) &&
                              AreTame(directive.prices()) &&
                              AreTame({directive.accuracy()}) &&
                              directive.samples() <= NoisySearch::kMostSamples,
                          "its figures are absurd"));
  RETURN_IF_ERROR(Require(
      Fits(directive.clearing(), game) && IsPlayer(game, directive.outdated()),
      "its clearing is absurd"));
  RETURN_IF_ERROR(Require(directive.last_round() <= game.stop.max_rounds,
                          "its last round is beyond the limit"));
  return Require(
      Printable(directive.reason(), kLongestReason) == directive.reason(),
      "its reason is not plain text");
}

absl::Status CheckReport(const Game& game, const v1::Report& report) {
  RETURN_IF_ERROR(Require(
      IsPlayer(game, report.player()) && IsPlayer(game, report.drifting()),
      "it names no player"));
  RETURN_IF_ERROR(
      Require(game.players[report.player()].set.Contains(report.action()),
              "its action is outside the action set"));
  const int size = game.players[report.player()].set.size();
  RETURN_IF_ERROR(
      Require((report.bids().empty() || report.bids_size() == size) &&
                  report.pivot() >= 0 && report.pivot() < size,
              "its bids do not fit the action"));
  for (const v1::Bid& bid : report.bids()) {
    RETURN_IF_ERROR(Require(
        AreTame({bid.aim(), bid.blur(), bid.give(), bid.kink(), bid.hold()}) &&
            std::min({bid.blur(), bid.give(), bid.hold()}) >= 0,
        "a bid is absurd"));
  }
  RETURN_IF_ERROR(
      Require((!report.has_survey() || Fits(report.survey(), size)) &&
                  (!report.has_quote() || Fits(report.quote(), size)) &&
                  Fits(report.tally().cleared(), game),
              "its survey or quote does not fit the action"));
  const v1::Report::Check& check = report.check();
  return Require(IsCount(report.measurements()) &&
                     AreTame({check.gain(), check.doubt(), check.distance(),
                              check.bound(), check.gain_within_limits()}),
                 "its figures are absurd");
}

}  // namespace

int64_t MaxLead(const Game& game) { return game.graph.Reach() + 8; }

absl::Status CheckMessage(const Game& game, int from, int64_t round,
                          const v1::Message& message) {
  switch (message.kind_case()) {
    case v1::Message::kEstimate:
      RETURN_IF_ERROR(CheckRound(game, round, message.estimate().round()));
      return CheckEstimate(game, from, message.estimate());
    case v1::Message::kDirective:
      RETURN_IF_ERROR(CheckRound(game, round, message.directive().round()));
      return CheckDirective(game, message.directive());
    case v1::Message::kReports:
      if (game.crowd || IsSum(message.reports()))
        return CheckTally(game, message.reports());
      RETURN_IF_ERROR(Require(message.reports().reports_size() < game.size(),
                              "it has more reports than there are players"));
      for (const v1::Report& report : message.reports().reports()) {
        RETURN_IF_ERROR(CheckReport(game, report));
      }
      return absl::OkStatus();
    case v1::Message::kAbort:
      return Require(IsPlayer(game, message.abort().player()),
                     "it names no player");
    default:
      return BadInput("it is of no known kind");
  }
}

}  // namespace nashd
