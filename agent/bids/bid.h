#ifndef AGENT_BIDS_BID_H_
#define AGENT_BIDS_BID_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "agent/numeric/line.h"
#include "agent/numeric/line_search.h"
#include "nashd/v1/peer.pb.h"

namespace nashd {

// What a player tells the chair about one component after a sweep of
// `best-reply`. The wire's Bid describes the fields.
struct Bid {
  static Bid FromWire(const v1::Bid& wire);
  v1::Bid ToWire() const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(aim, blur, give, kink, hold, is_stuck, piece, generation,
            is_curved);
  }

  double aim = 0, blur = 0, give = 0;
  double kink = 0, hold = 0;
  bool is_stuck = false;
  int32_t piece = 0, generation = 0;
  bool is_curved = false;
};

// What a player whose set is an interval remembers of its cost, to spend less
// on the next sweep, and to turn each sweep's minimum into a bid.
class LineMemory {
 public:
  // Fills in the step, the pull and a kink worth trying first.
  void Advise(LineSearch::Options& options, double scale, double cost) const;
  // For when the player has found a far better action: the slopes and kinks
  // that it knows are of somewhere else.
  void Forget();
  Bid Learn(const Minimum& minimum, const Line& line);

  // Where the cost is straight, the best reply jumps from end to end. A pull
  // towards the current action makes it gradual, and moves no equilibrium.
  double pull() const { return pull_; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(half_width, curvature_, pull_, kinks_, last_kink_,
            new_kinks_in_a_row_, kinks_move_, is_curved_, is_in_dip_,
            generation_);
  }

  // The window of a NoisySearch; 0 before the first.
  double half_width = 0;

 private:
  struct Kink {
    template <typename Archive>
    void serialize(Archive& archive) {
      archive(position, jump);
    }

    double position = 0;
    // Of the slope.
    double jump = 0;
  };

  // The index of the known kink within `blur` of `position`.
  std::optional<int> KinkAt(double position, double blur) const;
  // Its index in `kinks_`; nothing for a kink that moves with others' actions.
  std::optional<int> Recognize(const Minimum& minimum);
  void HoldBack(Bid& bid, int kink) const;
  // For a bid from the smooth piece at `position`.
  void AccountForNearestKink(Bid& bid, double position) const;

  double curvature_ = 0, pull_ = 0;
  std::vector<Kink> kinks_;
  std::optional<double> last_kink_;
  int new_kinks_in_a_row_ = 0;
  bool kinks_move_ = false, is_curved_ = false;
  // It has moved into one that a wide first step could miss.
  bool is_in_dip_ = false;
  int32_t generation_ = 0;
};

}  // namespace nashd

#endif  // AGENT_BIDS_BID_H_
