#ifndef AGENT_SEEK_CHAIR_H_
#define AGENT_SEEK_CHAIR_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/types/span.h"
#include "agent/game/game.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// One report per player, in player order.
using Reports = absl::Span<const v1::Report* const>;

Profile ReportedActions(Reports reports);

// The extra duty of a game's first player: to turn everyone's reports into the
// next directive. One player decides and the others relay, so agreement never
// depends on two machines rounding alike.
class Chair {
 public:
  virtual ~Chair() = default;

  // `last` is the directive that the reports answer, and empty at the start.
  // `round` is the one that the chair's own player has reached.
  virtual v1::Directive Decide(const v1::Directive& last, int64_t round,
                               Reports reports) = 0;

 protected:
  // What the players found when they verified.
  struct Verdict {
    bool is_complete = true;
    // The largest of each figure, and the player who reported it.
    double gain = 0, doubt = 0, distance = 0, bound = 0;
    int gainer = 0, doubter = 0, farthest = 0, loosest = 0;
    // Those whose evidence is a search and not a bound, and those among them
    // whose cost is not convex.
    std::vector<int> searchers, not_convex;
  };

  // `game` must outlive the chair.
  explicit Chair(const Game& game) : game_(game) {}

  static v1::Directive Direct(v1::Directive::Task task, int64_t round,
                              absl::Span<const double> profile);
  // Ends the run at the profile of `last`.
  static v1::Directive End(v1::Directive::Task task, const v1::Directive& last,
                           const std::string& reason);
  static Verdict Judge(Reports reports);
  // What the tightest player may still spend before its final verification.
  int64_t SpareMeasurements(Reports reports) const;
  // The limit that forbids going on with `needed` measurements, in words.
  std::optional<std::string> LimitReached(int64_t round, int64_t needed,
                                          Reports reports) const;
  // The figure that misses the tolerance, or "" if the gain is within it.
  std::string DescribeGain(const Verdict& verdict) const;
  std::string DescribeSuccess(const Verdict& verdict) const;

  const Game& game_;
};

}  // namespace nashd

#endif  // AGENT_SEEK_CHAIR_H_
