#ifndef AGENT_REPLY_REPLY_CHAIR_H_
#define AGENT_REPLY_REPLY_CHAIR_H_

#include <memory>
#include <optional>
#include <string>

#include "agent/numeric/noisy_search.h"
#include "agent/reply/leap.h"
#include "agent/reply/shortfall.h"
#include "agent/seek/chair.h"
#include "agent/seek/plan.h"
#include "agent/seek/planner.h"
#include "agent/seek/protocol.h"

namespace nashd {

// Runs `best-reply`: calls sweeps until the replies stay put, asks for more
// samples when noise is all that is left, and has the result verified. If a
// player finds a better action elsewhere, it goes on from there.
//
// It decides when to go where, and a subclass knows where that is.
class ReplyChair : public Chair {
 public:
  template <typename Archive>
  void serialize(Archive& archive) {
    archive(prices_, samples_, course_, is_settled_, is_fresh_, has_footing_,
            has_restarted_, ending_, unpriced_, close_sweeps_,
            failed_verifications_, strandings_, best_merit_,
            sweeps_without_progress_, stalls_, protocol_, is_approaching_,
            are_all_read_, is_unchecked_);
    std::string of_planner = planner_ ? planner_->Save() : "";
    archive(of_planner);
    if constexpr (Archive::is_loading::value) LoadPlanner(of_planner);
  }

 protected:
  using Chair::Chair;
  using Task = v1::Directive::Task;

  // These give a directive at the actions of `last`, of `plan`, or as they were
  // when they were last bookmarked.
  virtual v1::Directive Stay(Task task, int64_t round,
                             const v1::Directive& last) = 0;
  virtual v1::Directive Advance(Task task, int64_t round, const Plan& plan) = 0;
  virtual v1::Directive VerifyBookmark(int64_t round) = 0;
  virtual void Bookmark(const v1::Directive& last) = 0;
  // Goes on from wherever the leap leads, or the nearest that meets the limits.
  virtual v1::Directive Land(const Leap& leap, int64_t round,
                             const v1::Directive& last, Reports reports) = 0;
  // As DescribeExcess.
  virtual std::string ExcessAt(const v1::Directive& last) const = 0;
  virtual void ForgetInteraction() = 0;
  // Noise, and not the plans, has kept the replies from settling.
  virtual void TrustPlans() {}

  // Settles the protocol, and takes up the prices of the chair's own first
  // report.
  void Open(Reports introductions);
  // What to do instead, if a sweep has given nothing to plan with.
  std::optional<v1::Directive> Salvage(const v1::Directive& sweep,
                                       bool is_complete, Reports reports);
  // `swept` has the round, actions and prices that the plan came from.
  v1::Directive Follow(const Plan& plan, const v1::Directive& swept,
                       Reports reports);
  // These begin to plan, where the players have programs: after a complete
  // sweep, or for the nearest actions that meet the limits. `here` is at the
  // actions.
  v1::Directive PlanAfter(const v1::Directive& sweep, Reports reports);
  v1::Directive PlanNearest(const Profile& profile, v1::Directive here);
  v1::Directive AfterAnswers(const v1::Directive& last, Reports answers);
  // Goes on from `plan`, which is the nearest to meeting the limits.
  v1::Directive Enter(int64_t round, const Plan& plan, Reports reports);
  v1::Directive AfterVerifying(const v1::Directive& last, Reports reports);
  // With the prices and the samples, but without actions.
  v1::Directive Call(Task task, int64_t round) const;

  // Whether a run can go on from this profile without moving to the nearest
  // that meets the `limits`.
  bool CanEnter(const std::vector<Limit>& limits, const Profile& profile,
                int64_t round) const;
  // Null where the players send bids.
  Planner* planner() const { return planner_.get(); }

 private:
  bool has_programs() const { return planner_ != nullptr; }
  void MakePlanner();
  void LoadPlanner(const std::string& saved);
  v1::Directive Ask(v1::Directive here) const;
  // Ends the planning early if someone wants to stop, or an answer is missing.
  std::optional<v1::Directive> Interrupt(const v1::Directive& last,
                                         Reports reports);
  // The next sweep, or the last verification if a limit forbids it.
  Task NextTask(int64_t round, Reports reports);
  v1::Directive Conclude(const v1::Directive& last, const Verdict& verdict,
                         Reports reports);
  v1::Directive Jump(const Leap& leap, int64_t round, const v1::Directive& last,
                     Reports reports);
  // Such a plan needs no further sweep. One that has failed its verification
  // is treated like any other.
  bool IsFinal(const Plan& plan) const {
    return plan.is_exact && failed_verifications_ == 0;
  }
  bool IsSettled(const Plan& plan);
  void RaiseSamples(Reports reports);
  bool HasStalled(double merit);
  int MostFailedVerifications() const;

  Protocol protocol_;
  std::unique_ptr<Planner> planner_;
  // It is planning for the nearest actions.
  bool is_approaching_ = false;
  bool are_all_read_ = false;
  // The run has begun wherever the players stood, since they read their costs,
  // and so have nothing to learn within the limits. Its first plan is still to
  // come.
  bool is_unchecked_ = false;
  std::vector<double> prices_;
  // Per window of a noisy player.
  int samples_ = NoisySearch::kLeastSamples;
  Course course_;
  bool is_settled_ = false;
  // The next sweep is the first at a start, or at actions that were verified.
  bool is_fresh_ = true;
  bool has_footing_ = false, has_restarted_ = false;
  // Why the run is to end with the next verification.
  std::optional<Ending> ending_;
  // The prices at the bookmark. It is where a verdict was unpriced, which beats
  // wherever the run gives up.
  std::optional<std::vector<double>> unpriced_;
  int close_sweeps_ = 0, failed_verifications_ = 0, strandings_ = 0;
  double best_merit_ = HUGE_VAL;
  int sweeps_without_progress_ = 0, stalls_ = 0;
};

}  // namespace nashd

#endif  // AGENT_REPLY_REPLY_CHAIR_H_
