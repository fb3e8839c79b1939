#ifndef AGENT_DAEMON_FRONT_DESK_H_
#define AGENT_DAEMON_FRONT_DESK_H_

#include <functional>
#include <tuple>

#include "agent/net/loop.h"
#include "agent/node/node.h"

namespace nashd {

// Answers for a node, also while that is computing. Whatever may take the node
// long goes through Compute; meanwhile only the loop's prompt tasks run, and
// those must leave the node alone.
class FrontDesk {
 public:
  using Describe = std::function<v1::AgentStatus(const StatusDetail&)>;

  FrontDesk(Loop& loop, const Node& node, Describe describe)
      : loop_(loop), node_(node), describe_(std::move(describe)) {}

  void Compute(absl::FunctionRef<void()> work);

  // For any task. While the node computes, they tell of a moment shortly
  // before, in the same stage of the same run.
  v1::AgentStatus Status(const StatusDetail& detail) const;
  bool plays() const {
    return loop_.is_computing() ? played_ : node_.participant().plays();
  }

 private:
  // Brings kept_ up to date.
  void Keep();

  Loop& loop_;
  const Node& node_;
  Describe describe_;
  v1::AgentStatus kept_;
  bool played_ = false;
  // The revision, epoch and stage of that status.
  std::tuple<uint32_t, int64_t, Stage> kept_in_;
  Clock::time_point kept_at_, stale_at_, began_;
};

}  // namespace nashd

#endif  // AGENT_DAEMON_FRONT_DESK_H_
