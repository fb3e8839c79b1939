#ifndef AGENT_SEEK_SWEEP_H_
#define AGENT_SEEK_SWEEP_H_

#include <deque>
#include <optional>
#include <vector>

#include "agent/game/game.h"
#include "agent/seek/bid.h"
#include "agent/seek/noisy_search.h"
#include "agent/seek/study.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// What a player carries from one sweep to the next.
struct SweepMemory {
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(components, pivot, least_spread);
  }

  std::vector<ComponentMemory> components;
  std::optional<int> pivot;
  // For Verification: what the player's straight pieces have had at stake.
  double least_spread = 0;
};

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
  void ChoosePivotAndCenter();
  void Plan(int stage, int64_t allowance) override;
  double PriceAlong(const Line& line) const;
  void AttributeKinks();
  void CompleteGives(std::vector<Bid>& bids) const;

  const Game& game_;
  const Player& player_;
  const v1::Directive& directive_;
  SweepMemory& memory_;
  // What the shared limits charge per unit of each component.
  std::vector<double> prices_;
  // One of these has an entry for each line.
  std::deque<LineSearch> exact_;
  std::deque<NoisySearch> noisy_;
};

}  // namespace nashd

#endif  // AGENT_SEEK_SWEEP_H_
