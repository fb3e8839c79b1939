#ifndef AGENT_CONSENSUS_CONSENSUS_CHAIR_H_
#define AGENT_CONSENSUS_CONSENSUS_CHAIR_H_

#include <string>

#include "agent/seek/chair.h"

namespace nashd {

// Lets the paper's method run until the players pause, has them verify, and
// ends the run or sends them back. It takes no part in the method itself.
class ConsensusChair : public Chair {
 public:
  explicit ConsensusChair(const Game& game) : Chair(game) {}

  v1::Directive Decide(const v1::Directive& last, int64_t round,
                       Reports reports) override;

 private:
  int MeasurementsPerRound() const;
  v1::Directive Iterate(int64_t round, absl::Span<const double> profile,
                        Reports reports) const;
  // What keeps the verified profile from being the answer, or "".
  std::string Shortfall(const Verdict& verdict) const;
};

}  // namespace nashd

#endif  // AGENT_CONSENSUS_CONSENSUS_CHAIR_H_
