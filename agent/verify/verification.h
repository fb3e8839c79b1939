#ifndef AGENT_VERIFY_VERIFICATION_H_
#define AGENT_VERIFY_VERIFICATION_H_

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "agent/game/game.h"
#include "agent/numeric/study.h"
#include "agent/verify/line_scan.h"

namespace nashd {

// Positions need not be known better than this, relative to their scale.
double Resolution(const Game& game);

// The measurements to hold back for verifying, out of a limited budget.
int64_t VerificationReserve(const Game& game, int player, bool is_noisy);

// One player's search of its whole action set, within the shared limits, for a
// gain, with the others held at `profile`. For a scalar that is one line. For a
// vector it is a line for each component, as many in random directions, and a
// few that those make promising.
class Verification : public Study {
 public:
  // Apart from `gap` and its uncertainty, figures are relative: see
  // Report.Check.
  struct Result {
    double gap = 0;
    std::optional<double> gap_uncertainty;
    double gain = 0, doubt = 0, distance = 0;
    Action best_action;
  };

  // A player that is indifferent at the equilibrium has no change in cost to
  // measure a gain against; `least_spread` then stands in.
  Verification(const Game& game, int self, absl::Span<const double> profile,
               int64_t round, double least_spread, Noise& noise);

  // Requires a measured center.
  Result result() const;

 private:
  void Plan(int stage, int64_t allowance) override;
  void AddLine(std::optional<Line> line);
  void AddRandomLines(const std::vector<int>& free);
  void AddCombinedLine();
  void AddCheapestTrades();

  // A shared limit, as it binds this player: weights by component, and slack.
  struct Ceiling {
    std::map<int, double> weights;
    double slack;
  };

  const Game& game_;
  std::vector<Ceiling> ceilings_;
  Scale scale_;
  Random random_;
  double least_spread_;
  int grid_points_;
  size_t component_lines_ = 0;
  // One for each line that has been started.
  std::vector<std::unique_ptr<LineScan>> scans_;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_VERIFICATION_H_
