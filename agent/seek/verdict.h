#ifndef AGENT_SEEK_VERDICT_H_
#define AGENT_SEEK_VERDICT_H_

#include <string>
#include <vector>

#include "agent/game/game.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// What the players found when they verified, in figures and in words.
class Verdict {
 public:
  // The largest of a relative figure, and the player who reported it.
  struct Extreme {
    double value = 0;
    int player = 0;
  };
  // Some of the players: how many, and the first few.
  struct Group {
    // `players` are the first of `more`.
    void Add(absl::Span<const int> players, int more);

    template <typename Archive>
    void serialize(Archive& archive) {
      archive(count, first);
    }

    int count = 0;
    std::vector<int> first;
  };

  static constexpr int kExtremes = 4, kGroups = 5, kMostNamed = 4;

  // `game` must outlive this object.
  explicit Verdict(const Game& game) : game_(game) {}

  void Add(int player, const v1::Report::Check& check);
  // For a crowd. `checks` must pass CheckMessage.
  void Add(const v1::Tally::Checks& checks);
  v1::Tally::Checks ToWire() const;

  // Nobody can gain by a move that the shared limits allow, but somebody would
  // at their prices.
  bool is_unpriced() const;
  // The figure that misses the tolerance, or "" if no gain does.
  std::string DescribeGain() const;
  std::string DescribeSuccess() const;
  // As in "'a', 'b' and 3 more".
  std::string Names(const Group& group) const;

  bool is_complete = true;
  Extreme gain, doubt, distance, bound;
  // The evidence of the first is a search, and not a bound.
  Group searchers, not_convex, stepped, indifferent, undefined;

 private:
  const std::string& NameOf(const Extreme& extreme) const {
    return game_.players[extreme.player].name;
  }

  const Game& game_;
  bool has_gain_within_limits_ = false;
};

}  // namespace nashd

#endif  // AGENT_SEEK_VERDICT_H_
