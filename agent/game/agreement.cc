#include "agent/game/agreement.h"

#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "agent/base/text.h"
#include "agent/game/build_game.h"

namespace nashd {
namespace {

constexpr size_t kLongestSummary = 100;
// Beyond this, action sets share one aspect, to keep a greeting small.
constexpr int kMostPlayersNamed = 250;
constexpr char kOfActions[] = "the action", kOfLimits[] = "the limits";

std::string Numbers(const std::vector<double>& values) {
  return absl::StrJoin(values, " ", [](std::string* out, double value) {
    *out += ExactText(value + 0.0);  // Adding zero turns -0 into 0.
  });
}

std::string Describe(const Player& player) {
  return absl::StrCat(
      player.is_vector ? "vector " : "", "min ", Numbers(player.set.min),
      ", max ", Numbers(player.set.max), ", start ", Numbers(player.start),
      player.set.sum ? ", sum " + ExactText(*player.set.sum) : "");
}

std::string DescribeMethod(const Game& game) {
  if (game.method == MethodName::kBestReply) return KeywordOf(game.method);
  const ConsensusSettings& settings = game.consensus;
  return absl::StrCat(
      "consensus, step ", Numbers({settings.step.initial, settings.step.decay}),
      ", smoothing ",
      Numbers({settings.smoothing.initial, settings.smoothing.decay}),
      settings.use_gradient ? ", gradient" : "");
}

std::string Describe(const StopRule& stop) {
  std::string text = absl::StrCat("tolerance ", ExactText(stop.tolerance),
                                  ", max_rounds ", stop.max_rounds);
  if (stop.max_measurements) {
    absl::StrAppend(&text, ", max_measurements ", *stop.max_measurements);
  }
  if (stop.max_seconds) {
    absl::StrAppend(&text, ", max_time ", ExactText(*stop.max_seconds), "s");
  }
  return text;
}

v1::Hello::Aspect AspectFrom(const std::string& name, const std::string& text) {
  v1::Hello::Aspect aspect;
  aspect.set_name(name);
  aspect.set_digest(Crc32(text));
  if (text.size() <= kLongestSummary) aspect.set_summary(text);
  return aspect;
}

std::string DurationText(std::optional<double> seconds) {
  return seconds ? ExactText(*seconds) + "s" : "";
}

bool IsOfLimits(const v1::Hello::Aspect& aspect) {
  return aspect.name() == kOfLimits;
}

void DropActions(Aspects& aspects, bool and_limits) {
  const auto is_dropped = [&](const v1::Hello::Aspect& aspect) {
    return aspect.name().starts_with(kOfActions) ||
           (and_limits && IsOfLimits(aspect));
  };
  aspects.erase(std::remove_if(aspects.begin(), aspects.end(), is_dropped),
                aspects.end());
}

}  // namespace

v1::Hello::Aspect LimitsAspect(const Game& game) {
  // The text may be of hundreds of megabytes, so it is digested in pieces.
  std::string piece, weight_text;
  std::optional<double> last_weight;
  std::optional<uint32_t> digest;
  for (const Limit& limit : game.limits) {
    absl::StrAppend(&piece, &limit == game.limits.data() ? "" : "; ",
                    limit.name, ":");
    for (const auto& [j, weight] : limit.terms) {
      if (std::exchange(last_weight, weight) != weight)
        weight_text = absl::StrCat(" ", ExactText(weight), "*x");
      absl::StrAppend(&piece, weight_text, j + 1);
    }
    absl::StrAppend(
        &piece, limit.is_equality ? " == " : " <= ", ExactText(limit.at_most));
    if (piece.size() <= kLongestSummary) continue;
    digest = Crc32(piece, digest.value_or(0));
    piece.clear();
  }
  if (!digest) return AspectFrom(kOfLimits, piece);
  v1::Hello::Aspect aspect;
  aspect.set_name(kOfLimits);
  aspect.set_digest(Crc32(piece, *digest));
  return aspect;
}

v1::Hello::Aspect ActionAspect(const v1::ActionSet& action) {
  const absl::StatusOr<Player> player = BuildAnyPlayer(action);
  return AspectFrom("", player.ok() ? Describe(*player) : "");
}

Aspects AspectsOfOutline(const Game& outline) {
  Aspects aspects = AspectsOf(outline);
  DropActions(aspects, true);
  return aspects;
}

std::string DisagreementInOutline(Aspects first, Aspects second) {
  const bool lacks_limits =
      std::none_of(first.begin(), first.end(), IsOfLimits) ||
      std::none_of(second.begin(), second.end(), IsOfLimits);
  DropActions(first, lacks_limits);
  DropActions(second, lacks_limits);
  return Disagreement(first, second);
}

Aspects AspectsOf(const Game& game) {
  Aspects aspects;
  const auto add = [&](const std::string& name, const std::string& text) {
    *aspects.Add() = AspectFrom(name, text);
  };
  std::string names, hidden, sets, edges, weights;
  for (int i = 0; i < game.size(); ++i) {
    const Player& player = game.players[i];
    absl::StrAppend(&names, i > 0 ? ", " : "", player.name);
    if (!player.is_reachable)
      absl::StrAppend(&hidden, hidden.empty() ? "not " : ", ", player.name);
    if (game.size() <= kMostPlayersNamed) {
      add(absl::StrCat(kOfActions, " of ", player.name), Describe(player));
    } else {
      absl::StrAppend(&sets, Describe(player), ";");
    }
    for (const int to : game.graph.out[i]) {
      absl::StrAppend(&edges, edges.empty() ? "" : " ", i + 1, ">", to + 1);
    }
  }
  add("the list of players", names);
  add(absl::StrCat(kOfActions, " sets"), sets);
  add("the topology", edges);
  add("the method", DescribeMethod(game));
  if (game.method == MethodName::kConsensus) {
    // Six digits, so that other arithmetic in building them does not count.
    for (const std::vector<double>& row : game.consensus.weights.received) {
      absl::StrAppend(&weights, absl::StrJoin(row, " "), ";");
    }
    add("the weights", weights);
    add("the method's delta", Numbers(game.consensus.deltas));
  }
  add("the stop rule", Describe(game.stop));
  *aspects.Add() = LimitsAspect(game);
  add("the coupling", game.crowd ? "total" : "");
  add("recheck_every", DurationText(game.recheck_seconds));
  add("absent_after", DurationText(game.absent_after_seconds));
  add("the handover", game.has_safe_handover ? "safe" : "");
  add("who is reachable", hidden);
  add("the seed", absl::StrCat(game.seed));
  return aspects;
}

std::string Disagreement(const Aspects& first, const Aspects& second) {
  std::map<std::string, std::pair<v1::Hello::Aspect, v1::Hello::Aspect>> pairs;
  for (const v1::Hello::Aspect& aspect : first)
    pairs[aspect.name()].first = aspect;
  for (const v1::Hello::Aspect& aspect : second)
    pairs[aspect.name()].second = aspect;
  std::vector<std::string> on_both_sides, on_one_side;
  for (const auto& [name, pair] : pairs) {
    const auto& [a, b] = pair;
    if (a.digest() == b.digest()) continue;
    const bool has_summaries = !a.summary().empty() && !b.summary().empty();
    (a.name() == b.name() ? on_both_sides : on_one_side)
        .push_back(has_summaries ? absl::StrCat(name, " (", a.summary(),
                                                " versus ", b.summary(), ")")
                                 : name);
  }
  // Those on one side mostly follow from the others, as a player's action does
  // from the list of players.
  return Printable(
      ShortList(on_both_sides.empty() ? on_one_side : on_both_sides), 1000);
}

}  // namespace nashd
