#ifndef AGENT_SEEK_CHAIR_H_
#define AGENT_SEEK_CHAIR_H_

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/types/span.h"
#include "agent/game/game.h"
#include "agent/seek/verdict.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// One report per player, in player order; in a crowd or a clearing, one for
// all.
using Reports = absl::Span<const v1::Report* const>;

Profile ReportedActions(Reports reports);

// Why a run ends without a verified equilibrium.
struct Ending {
  // The cause, what is still amiss, and the remedies.
  std::string Reason(const std::string& shortfall,
                     std::vector<std::string> other_remedies) const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(cause, remedy, is_imposed);
  }

  std::string cause;
  // What would let it go on, in lower case; may be empty.
  std::string remedy;
  // A limit or an operator has ended it, and not the method.
  bool is_imposed = false;
};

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
  // One line for each iteration since the last call. It is not saved.
  std::vector<std::string> TakeTrace() { return std::exchange(trace_, {}); }

 protected:
  // `game` must outlive the chair.
  explicit Chair(const Game& game) : game_(game) {}

  static v1::Directive Direct(v1::Directive::Task task, int64_t round,
                              absl::Span<const double> profile);
  // Ends the run at the profile of `last`.
  static v1::Directive End(v1::Directive::Task task, const v1::Directive& last,
                           const std::string& reason);
  Verdict Judge(Reports reports) const;
  // What the tightest player may still spend before its final verification.
  int64_t SpareMeasurements(Reports reports) const;
  // The limit that forbids going on with `needed` measurements.
  std::optional<Ending> LimitReached(int64_t round, int64_t needed,
                                     Reports reports) const;

  // Adds a line to the trace, with the round and the measurements so far.
  void Trace(int64_t round, const std::string& line, Reports reports);

  const Game& game_;

 private:
  std::vector<std::string> trace_;
};

}  // namespace nashd

#endif  // AGENT_SEEK_CHAIR_H_
