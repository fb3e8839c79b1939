#ifndef AGENT_REPLY_BEST_REPLY_CHAIR_H_
#define AGENT_REPLY_BEST_REPLY_CHAIR_H_

#include "agent/bids/bid_planner.h"
#include "agent/reply/reply_chair.h"

namespace nashd {

// The chair of `best-reply` where it sees all actions.
class BestReplyChair : public ReplyChair {
 public:
  explicit BestReplyChair(const Game& game)
      : ReplyChair(game), bid_planner_(game) {}

  v1::Directive Decide(const v1::Directive& last, int64_t round,
                       Reports reports) override;

  template <typename Archive>
  void serialize(Archive& archive) {
    ReplyChair::serialize(archive);
    archive(bid_planner_, footing_, bookmark_);
  }

 private:
  v1::Directive Stay(Task task, int64_t round,
                     const v1::Directive& last) override {
    return At(task, round, last.profile());
  }
  v1::Directive Advance(Task task, int64_t round, const Plan& plan) override {
    return At(task, round, plan.profile);
  }
  v1::Directive VerifyBookmark(int64_t round) override {
    return At(v1::Directive::TASK_VERIFY, round, bookmark_);
  }
  void Bookmark(const v1::Directive& last) override {
    bookmark_.assign(last.profile().begin(), last.profile().end());
  }
  v1::Directive Land(const Leap& leap, int64_t round, const v1::Directive& last,
                     Reports reports) override;
  std::string ExcessAt(const v1::Directive& last) const override;
  void ForgetInteraction() override {
    if (planner()) planner()->Forget();
  }
  void TrustPlans() override { bid_planner_.Release(); }

  // Goes on from the nearest profile that meets the shared limits.
  v1::Directive Approach(int64_t round, const Profile& profile,
                         Reports reports);
  v1::Directive AfterSweep(const v1::Directive& last, Reports reports);
  v1::Directive At(Task task, int64_t round,
                   absl::Span<const double> profile) const;

  // Serves where there is no other planner.
  BidPlanner bid_planner_;
  // Each is empty, or a profile.
  Profile footing_, bookmark_;
};

}  // namespace nashd

#endif  // AGENT_REPLY_BEST_REPLY_CHAIR_H_
