#ifndef AGENT_REPLY_SWEEP_H_
#define AGENT_REPLY_SWEEP_H_

#include <deque>
#include <optional>
#include <vector>

#include "agent/game/game.h"
#include "agent/numeric/noisy_search.h"
#include "agent/numeric/study.h"
#include "agent/reply/pivot.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// One player's part in a round of `best-reply`: it finds the best value of each
// component alone, with all else held at the directive's profile. Under a fixed
// total, each component trades against one pivot.
class Sweep : public Study {
 public:
  // Estimates, for status only.
  struct Outlook {
    double gap = 0, distance = 0;
  };

  // All arguments must outlive this object.
  Sweep(const Game& game, int self, const v1::Directive& directive,
        SweepMemory& memory, Noise& noise);

  // Writes the bids and updates the memory. Requires a complete study.
  Outlook Finish(v1::Report& report);

 private:
  void StepOutOfCorner();
  void LayLines();
  void Plan(int stage, int64_t allowance) override;
  void StartSearches(int64_t allowance);
  void StartKinkProbes();
  double PriceAlong(const Line& line) const;
  void CompleteBids(std::vector<Bid>& bids) const;

  const Game& game_;
  const Player& player_;
  const v1::Directive& directive_;
  SweepMemory& memory_;
  // What the shared limits charge per unit of each component.
  std::vector<double> prices_;
  // One of these has an entry for each line.
  std::deque<LineSearch> exact_;
  std::deque<NoisySearch> noisy_;
  std::deque<KinkProbe> kink_probes_;
};

}  // namespace nashd

#endif  // AGENT_REPLY_SWEEP_H_
