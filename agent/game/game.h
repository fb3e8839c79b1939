#ifndef AGENT_GAME_GAME_H_
#define AGENT_GAME_GAME_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "agent/game/graph.h"
#include "agent/game/weights.h"
#include "agent/numeric/action_set.h"
#include "agent/numeric/scale.h"

namespace nashd {

inline constexpr int kMaxPlayers = 20'000;
inline constexpr int kMaxActionSize = 1'000;
inline constexpr int kMaxProfileSize = 200'000,
                     kMaxCrowdProfileSize = 2'000'000;
inline constexpr int kMaxEdges = 2'000'000;
inline constexpr int64_t kMaxRounds = 2'000'000'000;
inline constexpr double kMaxSeconds = 1e9;
inline constexpr double kMaxMagnitude = 1e100;

// All players' actions, end to end in player order.
using Profile = std::vector<double>;

struct Player {
  // This player's part of a profile.
  absl::Span<const double> In(absl::Span<const double> profile) const {
    return profile.subspan(offset, set.size());
  }
  std::span<double> MutableIn(Profile& profile) const {
    return std::span(profile).subspan(offset, set.size());
  }

  std::string name, address;
  ActionSet set;
  Action start;
  bool is_vector = false;
  int offset = 0;
  bool is_reachable = true;
};

// One linear limit that players share: the weighted sum is at most a bound.
struct Limit {
  // An index into the profile, and its weight. In ascending order.
  using Term = std::pair<int, double>;

  double Slack(absl::Span<const double> profile) const {
    double slack = at_most;
    for (const auto& [j, weight] : terms) slack -= weight * profile[j];
    return slack;
  }
  // The size of its terms and its bound together.
  double Magnitude(absl::Span<const double> profile) const {
    double magnitude = std::abs(at_most);
    for (const auto& [j, weight] : terms)
      magnitude += std::abs(weight * profile[j]);
    return magnitude;
  }
  // `rounding` is relative to that.
  bool IsMet(absl::Span<const double> profile, double rounding) const {
    return Excess(profile) <=
           rounding * std::max(Magnitude(profile), least_size);
  }
  // Not positive if it holds.
  double Excess(absl::Span<const double> profile) const {
    return is_equality ? std::abs(Slack(profile)) : -Slack(profile);
  }
  absl::Span<const Term> TermsOf(const Player& player) const {
    const auto from = [&](int index) {
      return std::ranges::lower_bound(terms, index, {}, &Term::first) -
             terms.begin();
    };
    return absl::MakeSpan(terms).subspan(
        from(player.offset),
        from(player.offset + player.set.size()) - from(player.offset));
  }

  std::string name;
  std::vector<Term> terms;
  double at_most = 0;
  // Whether it is one of a limit's rows, one for each component.
  bool is_per_component = false;
  // The sum must equal the bound, and the price may have either sign.
  bool is_equality = false;
  // Stands in for the magnitude where the bound and all terms are 0 but for
  // rounding.
  double least_size = 0;
  // It was written as a lower bound, and so with the opposite signs.
  bool is_lower = false;
  // If so: the earlier row that bounds the same sum from above.
  std::optional<int> upper_row;
};

// In the order of the wire's Method.Name.
enum class MethodName { kBestReply, kConsensus };

// As users write them, in that order.
inline std::vector<std::string> MethodKeywords() {
  return {"best-reply", "consensus"};
}
inline std::string KeywordOf(MethodName method) {
  return MethodKeywords()[static_cast<size_t>(method)];
}

struct Schedule {
  double At(int64_t round) const {
    return initial / std::pow(static_cast<double>(round + 1), decay);
  }

  double initial = 0, decay = 0;
};

struct ConsensusSettings {
  Schedule step, smoothing;
  std::vector<double> deltas;
  Weights weights;
  bool use_gradient = false;
};

struct StopRule {
  double tolerance = 0;
  int64_t max_rounds = kMaxRounds;
  std::optional<int64_t> max_measurements;
  std::optional<double> max_seconds;
};

// What follows from `coupling: total`. The wire's Crowd defines *readings*.
struct CrowdSettings {
  // Of each action, and how many readings there are.
  int size = 0, readings = 0;
  // The total's bounds.
  std::vector<double> min, max;
  // The game's limits, row by row, with readings in place of the profile.
  std::vector<Limit> limits;
};

// The public part of a valid game, with all defaults filled in. BuildGame makes
// one.
struct Game {
  int size() const { return static_cast<int>(players.size()); }
  Profile Start() const {
    Profile start;
    for (const Player& player : players)
      start.insert(start.end(), player.start.begin(), player.start.end());
    return start;
  }
  // One for each player.
  std::vector<Scale> ScalesAt(absl::Span<const double> profile) const {
    const double typical = TypicalSize(profile);
    std::vector<Scale> scales;
    scales.reserve(players.size());
    for (const Player& player : players)
      scales.emplace_back(player.In(profile), typical);
    return scales;
  }
  std::optional<int> Find(const std::string& player) const {
    const auto found = index_of.find(player);
    return found == index_of.end() ? std::nullopt
                                   : std::optional(found->second);
  }

  std::string name;
  std::vector<Player> players;
  std::map<std::string, int> index_of;
  // The same by the names that formulas use.
  std::multimap<std::string, int> written_as;
  // 0 if all actions are scalars.
  int longest_vector = 0;
  int profile_size = 0;
  Graph graph;
  MethodName method = MethodName::kBestReply;
  // Filled only if that is the method.
  ConsensusSettings consensus;
  StopRule stop;
  std::optional<CrowdSettings> crowd;
  // If this is a member's view of a crowd: that crowd, which outlives it.
  const Game* whole = nullptr;
  // A limit on totals has one entry per component, all of one name.
  std::vector<Limit> limits;
  uint64_t seed = 0;
  std::optional<double> recheck_seconds, absent_after_seconds;
  bool has_safe_handover = false;
};

}  // namespace nashd

#endif  // AGENT_GAME_GAME_H_
