#include "agent/seek/protocol.h"

#include <algorithm>

#include "absl/strings/str_cat.h"

namespace nashd {
namespace {

// All quotes of a round reach the chair in one message, which holds 64 MiB.
constexpr int64_t kMostQuoteEntries = 6'000'000;

int64_t QuoteEntries(const Game& game) {
  int64_t entries = 0;
  for (const Player& player : game.players)
    entries += player.set.size() * (player.set.size() + 1) / 2;
  return entries;
}

bool AreAllIntervals(const Game& game) {
  return std::ranges::all_of(game.players, &ActionSet::IsInterval,
                             &Player::set);
}

template <typename Predicate>
std::optional<int> FirstPlayer(Reports reports, Predicate holds) {
  const auto found = std::ranges::find_if(
      reports, [&](const v1::Report* report) { return holds(*report); });
  return found == reports.end() ? std::nullopt
                                : std::optional((*found)->player());
}

}  // namespace

Protocol Protocol::For(const Game& game, Reports introductions) {
  const auto first_with = [&](v1::Report::Modelling modelling) {
    return FirstPlayer(introductions, [&](const v1::Report& report) {
      return report.modelling() == modelling;
    });
  };
  const std::optional<int> outdated =
      FirstPlayer(introductions,
                  [](const v1::Report& report) { return !report.can_clear(); });
  if (game.crowd)
    return {outdated ? v1::Directive::PROTOCOL_QUOTES
                     : v1::Directive::PROTOCOL_CLEARING};
  if (!first_with(v1::Report::MODELLING_NEEDED) && AreAllIntervals(game))
    return {v1::Directive::PROTOCOL_BIDS};
  if (!outdated) return {v1::Directive::PROTOCOL_CLEARING};
  if (const auto oldest = first_with(v1::Report::MODELLING_UNABLE))
    return {v1::Directive::PROTOCOL_BIDS_FOR_FIRST_RELEASE, oldest};
  return {QuoteEntries(game) > kMostQuoteEntries
              ? v1::Directive::PROTOCOL_BIDS_FOR_SIZE
              : v1::Directive::PROTOCOL_QUOTES,
          outdated};
}

ProtocolText DescribeProtocol(const Game& game,
                              const v1::Directive& directive) {
  if (game.method == MethodName::kConsensus)
    return {"consensus", "the game names that method"};
  const auto because_of_age = [&](const std::string& daemon,
                                  const char* further) {
    return absl::StrCat(daemon, " is of an earlier release", further,
                        "; until it is upgraded, ties are not broken, and "
                        "straight costs may end stopped");
  };
  const auto daemon_of = [&](int player) {
    return absl::StrCat("the daemon of '", game.players[player].name, "'");
  };
  const std::string outdated =
      directive.has_outdated() ? daemon_of(directive.outdated()) : "a daemon";
  const ProtocolText of_scalars = {"bids",
                                   "every action is one number within bounds"};
  switch (directive.protocol()) {
    case v1::Directive::PROTOCOL_CLEARING:
      return {"clearing",
              game.crowd ? "the game is a crowd"
                         : "an action has several components or constraints"};
    case v1::Directive::PROTOCOL_BIDS:
      return of_scalars;
    case v1::Directive::PROTOCOL_QUOTES:
      return {"quotes", because_of_age(outdated, "")};
    case v1::Directive::PROTOCOL_BIDS_FOR_FIRST_RELEASE:
      return {"bids", because_of_age(outdated, ", which cannot quote")};
    case v1::Directive::PROTOCOL_BIDS_FOR_SIZE:
      return {"bids", because_of_age(
                          outdated,
                          ", and its quotes would exceed six million numbers")};
    default:
      if (!directive.wants_surveys() && AreAllIntervals(game))
        return of_scalars;
      return {directive.wants_surveys() ? "quotes" : "bids",
              because_of_age(daemon_of(0) + ", which chairs,", "")};
  }
}

}  // namespace nashd
