#ifndef AGENT_VERIFY_VERIFICATION_H_
#define AGENT_VERIFY_VERIFICATION_H_

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "agent/verify/inquiry.h"
#include "agent/verify/line_scan.h"

namespace nashd {

class Knowledge;
struct ModelProof;

// Positions need not be known better than this, relative to their scale.
double Resolution(double tolerance);

// The measurements to hold back for verifying, out of a limited budget.
int64_t VerificationReserve(const Game& game, int player, bool is_noisy);

// The inquiry into a cost that is measured.
//
// A scalar's range is searched, and the samples bound the gain. A vector's gain
// is bounded by the player's model. Either bound needs a convex cost. Where
// measurements disprove that, a search along many lines is the evidence.
//
// A gain is relative to the spread (see Finding), or to the *stake* if that is
// more: how much the gain would change if the prices or the others' actions
// moved by their own size. Those are only known to the tolerance, and an
// indifferent player has no spread.
class Verification : public Inquiry {
 public:
  // `action` is the player's own plan. The references must outlive this object.
  Verification(const Seat& seat, Action action, const Options& options,
               Knowledge& knowledge, Noise& noise);
  ~Verification() override;

  absl::Span<const double> profile() const override {
    return shaken_.empty() ? options_.profile : shaken_;
  }
  Result result() const override;

 private:
  // Scans along lines through the center.
  struct Search {
    // Whether it keeps to the shared limits instead of paying their prices.
    bool keeps_limits = false;
    std::deque<Line> lines;
    std::vector<std::unique_ptr<LineScan>> scans;
  };
  // A finding, with what it takes to judge it.
  struct Lead {
    Finding found;
    Action action;
    double yardstick = 0;
  };

  Task<> Run() override;
  Task<> Prove();
  Task<> SearchWholeSet(Search& search);
  // Starts on `lines` side by side.
  Task<> Scan(std::vector<Line> lines, Search& search);
  Task<> MeasureStake(Action target);

  Scale OwnScale() const;
  std::vector<double> LandmarksOn(const Line& line) const;
  Lead Weigh(const Finding& found, Action action) const;
  // The most that the prices charge for one component's move to `action`, or by
  // its own size.
  double PricesStake(const Action& action) const;
  std::vector<Lead> LeadsOf(const Search& search) const;
  void AddBound(const Lead& lead, Result& result) const;

  Knowledge& knowledge_;
  // Per unit of each component.
  std::vector<double> prices_;
  Random random_;
  std::unique_ptr<ModelProof> proof_;
  // False if undefined points left no room for a model.
  bool is_modelled_ = true;
  bool is_noisy_ = false;
  Search priced_, unpriced_;
  // Present once the second of those is complete.
  std::optional<double> gain_within_limits_;
  Profile shaken_;
  double others_stake_ = 0;
};

}  // namespace nashd

#endif  // AGENT_VERIFY_VERIFICATION_H_
