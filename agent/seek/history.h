#ifndef AGENT_SEEK_HISTORY_H_
#define AGENT_SEEK_HISTORY_H_

#include <algorithm>
#include <bit>
#include <vector>

#include "agent/game/game.h"
#include "agent/seek/progress.h"

namespace nashd {

// A player's progress in every early round, and later in a fixed number of
// rounds per doubling. All players keep the same rounds.
class History {
 public:
  struct Point {
    int64_t round = 0, measurements = 0;
    Action action;
    std::optional<double> gap, disagreement;
  };

  explicit History(const Game& game)
      : per_doubling_(std::clamp(4096 / game.profile_size, 16, 256)) {}

  // Replaces an earlier note of the same round. A verified round always stays.
  void Note(const Progress& progress, bool is_verified) {
    const uint64_t stride = std::bit_floor(static_cast<uint64_t>(
        std::max<int64_t>(progress.round / per_doubling_, 1)));
    if (progress.round % stride != 0 && !is_verified) return;
    if (!points_.empty() && points_.back().round == progress.round) {
      points_.pop_back();
    }
    points_.push_back({progress.round, progress.measurements, progress.action,
                       progress.gap, progress.disagreement});
  }

  const std::vector<Point>& points() const { return points_; }

 private:
  int per_doubling_;
  std::vector<Point> points_;
};

}  // namespace nashd

#endif  // AGENT_SEEK_HISTORY_H_
