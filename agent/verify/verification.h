#ifndef AGENT_VERIFY_VERIFICATION_H_
#define AGENT_VERIFY_VERIFICATION_H_

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "agent/game/seat.h"
#include "agent/numeric/study.h"
#include "agent/verify/line_scan.h"

namespace nashd {

class Knowledge;
struct ModelProof;

// Positions need not be known better than this, relative to their scale.
double Resolution(const Game& game);

// The measurements to hold back for verifying, out of a limited budget.
int64_t VerificationReserve(const Game& game, int player, bool is_noisy);

// Can this player gain while the others stand still, and by how much at most?
//
// A scalar's range is searched, as far as the shared limits allow, and the
// samples bound the gain. A vector's gain is bounded by the player's model,
// over its own set with the limits' prices added. Either bound needs a convex
// cost. Where measurements disprove that, a search along many lines is the
// evidence.
class Verification : public Study {
 public:
  struct Options {
    // Must outlive the verification.
    absl::Span<const double> profile, prices;
    int64_t round = 0;
    // A player that is indifferent at the equilibrium has no change in cost to
    // measure a gain against; this then stands in.
    double least_spread = 0;
    // Of each measurement for the model, under noise.
    int repeats = 1;
  };

  // Apart from those named `gap`, figures are relative: see Report.Check.
  struct Result {
    double gap = 0;
    std::optional<double> gap_uncertainty, gap_bound;
    double gain = 0, doubt = 0, distance = 0;
    // Absent only where the search is the evidence.
    std::optional<double> bound;
    bool is_convex = true;
    Action best_action;
  };

  // `action` is the player's own. The references must outlive this object.
  Verification(const Seat& seat, Action action, const Options& options,
               Knowledge& knowledge, Noise& noise);
  ~Verification() override;

  double tolerance() const { return seat_.game->stop.tolerance; }
  // Requires a measured center.
  Result result() const;

 private:
  Task<> Run() override;
  Task<> SearchVector();
  // Cuts `lines` short at the shared limits, and starts on them side by side.
  Task<> Scan(std::vector<Line> lines);

  const Seat& seat_;
  Options options_;
  Knowledge& knowledge_;
  Scale scale_;
  Random random_;
  std::unique_ptr<ModelProof> proof_;
  std::deque<Line> lines_;
  std::vector<std::unique_ptr<LineScan>> scans_;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_VERIFICATION_H_
