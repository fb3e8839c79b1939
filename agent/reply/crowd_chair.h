#ifndef AGENT_REPLY_CROWD_CHAIR_H_
#define AGENT_REPLY_CROWD_CHAIR_H_

#include "agent/reply/reply_chair.h"

namespace nashd {

// The chair of `best-reply` where it sees only sums. The players keep their
// actions, and it tells them how to move.
class CrowdChair : public ReplyChair {
 public:
  explicit CrowdChair(const Game& game) : ReplyChair(game) {}

  v1::Directive Decide(const v1::Directive& last, int64_t round,
                       Reports reports) override;

  template <typename Archive>
  void serialize(Archive& archive) {
    ReplyChair::serialize(archive);
    archive(bookmark_, is_bookmark_due_, is_forgetting_due_);
  }

 private:
  v1::Directive Stay(Task task, int64_t round,
                     const v1::Directive& last) override {
    return At(task, round, last.crowd().readings(), v1::Crowd::MOVE_NONE);
  }
  // The plan's `profile` holds readings, which are those at the centers.
  v1::Directive Advance(Task task, int64_t round, const Plan& plan) override {
    return At(task, round, plan.profile, v1::Crowd::MOVE_TO_CENTER);
  }
  v1::Directive VerifyBookmark(int64_t round) override {
    return At(v1::Directive::TASK_VERIFY, round, bookmark_,
              v1::Crowd::MOVE_TO_BOOKMARK);
  }
  void Bookmark(const v1::Directive& last) override;
  v1::Directive Land(const Leap& leap, int64_t round, const v1::Directive& last,
                     Reports reports) override;
  std::string ExcessAt(const v1::Directive& last) const override;
  void ForgetInteraction() override { is_forgetting_due_ = true; }

  // Goes on from the nearest actions that meet the shared limits.
  v1::Directive Approach(int64_t round, Reports reports);
  v1::Directive AfterSweep(const v1::Directive& last, Reports reports);
  v1::Directive At(Task task, int64_t round, absl::Span<const double> readings,
                   v1::Crowd::Move move);

  std::vector<double> bookmark_;
  // For the next directive.
  bool is_bookmark_due_ = false, is_forgetting_due_ = false;
};

}  // namespace nashd

#endif  // AGENT_REPLY_CROWD_CHAIR_H_
