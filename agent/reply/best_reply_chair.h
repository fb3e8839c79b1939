#ifndef AGENT_REPLY_BEST_REPLY_CHAIR_H_
#define AGENT_REPLY_BEST_REPLY_CHAIR_H_

#include <optional>
#include <string>

#include "agent/numeric/noisy_search.h"
#include "agent/reply/bid_planner.h"
#include "agent/reply/model_planner.h"
#include "agent/reply/refuge.h"
#include "agent/reply/shortfall.h"
#include "agent/seek/chair.h"

namespace nashd {

// Runs `best-reply`: calls sweeps until the replies stay put, asks for more
// samples when noise is all that is left, and has the result verified. If a
// player finds a better action elsewhere, it goes on from there.
class BestReplyChair : public Chair {
 public:
  explicit BestReplyChair(const Game& game)
      : Chair(game), bid_planner_(game), model_planner_(game) {}

  v1::Directive Decide(const v1::Directive& last, int64_t round,
                       Reports reports) override;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(has_models_, bid_planner_, model_planner_, prices_, samples_,
            course_, refuge_, is_settled_, is_fresh_, ending_,
            unpriced_profile_, unpriced_prices_, close_sweeps_,
            failed_verifications_, best_merit_, sweeps_without_progress_,
            stalls_, has_restarted_);
  }

 private:
  bool CanUseModels(Reports introductions) const;
  // Goes on from the nearest profile that meets the shared limits.
  v1::Directive Approach(int64_t round, const Profile& profile,
                         Reports reports);
  v1::Directive AfterSweep(const v1::Directive& last, Reports reports);
  v1::Directive AfterQuotes(const v1::Directive& last, Reports reports);
  // `swept` has the round, profile and prices that the plan came from.
  v1::Directive Follow(const Plan& plan, const v1::Directive& swept,
                       Reports reports);
  v1::Directive AfterVerifying(const v1::Directive& last, Reports reports);
  v1::Directive Conclude(const v1::Directive& last, const Verdict& verdict,
                         Reports reports);
  // Drops what the sweeps have taught, to go on from somewhere else.
  v1::Directive Jump(int64_t round, const Profile& profile, Reports reports);
  // Calls the next sweep, or the last verification if a limit forbids it.
  v1::Directive GoOn(int64_t round, const Profile& profile, Reports reports);
  v1::Directive Call(v1::Directive::Task task, int64_t round,
                     absl::Span<const double> profile) const;

  bool IsSettled(const Plan& plan);
  void RaiseSamples(Reports reports);
  bool HasStalled(double merit);
  int MostFailedVerifications() const;

  // Which of the two planners serves this run.
  bool has_models_ = false;
  BidPlanner bid_planner_;
  ModelPlanner model_planner_;
  std::vector<double> prices_;
  // Per window of a noisy player.
  int samples_ = NoisySearch::kLeastSamples;
  Course course_;
  Refuge refuge_;
  bool is_settled_ = false;
  // The next sweep is the first at a start, or at actions that were verified.
  bool is_fresh_ = true;
  // Why the run is to end with the next verification.
  std::optional<Ending> ending_;
  // Where a verdict was unpriced, which beats wherever the run gives up.
  Profile unpriced_profile_;
  std::vector<double> unpriced_prices_;
  int close_sweeps_ = 0, failed_verifications_ = 0;
  double best_merit_ = HUGE_VAL;
  int sweeps_without_progress_ = 0, stalls_ = 0;
  bool has_restarted_ = false;
};

}  // namespace nashd

#endif  // AGENT_REPLY_BEST_REPLY_CHAIR_H_
