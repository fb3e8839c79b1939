#ifndef AGENT_VERIFY_INQUIRY_H_
#define AGENT_VERIFY_INQUIRY_H_

#include <optional>

#include "agent/game/seat.h"
#include "agent/numeric/study.h"

namespace nashd {

// Can this player gain while the others stand still, and by how much at most?
// It may choose from its whole set, and pays the limits' prices.
class Inquiry : public Study {
 public:
  struct Options {
    // Must outlive the verification.
    absl::Span<const double> profile, prices;
    int64_t round = 0;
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
    std::optional<double> gain_within_limits;
    bool is_convex = true, is_indifferent = false, has_steps = false;
    Action best_plan;
  };

  double tolerance() const { return seat_.game->stop.tolerance; }
  // What the others are to play in the latest request.
  virtual absl::Span<const double> profile() const { return options_.profile; }
  // Requires a measured center, and a study that is not stranded.
  virtual Result result() const = 0;

 protected:
  // What the player's limits have a price on, but leave unused: what it could
  // save by taking that up, and how large it is beside the limit.
  struct PricedSlack {
    double worth = 0, part = 0;
  };

  // `plan` is the player's own. The references must outlive this object.
  Inquiry(const Seat& seat, Action plan, const Options& options, Noise& noise)
      : Study(seat.set, std::move(plan), noise),
        seat_(seat),
        options_(options) {}

  PricedSlack FindPricedSlack() const;
  // At most 1, and that without a yardstick.
  static double Relative(double amount, double yardstick) {
    return amount > 0 ? amount / std::max(yardstick, amount) : 0;
  }

  const Seat& seat_;
  const Options options_;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_INQUIRY_H_
