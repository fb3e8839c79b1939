#ifndef AGENT_NET_MAILBOX_H_
#define AGENT_NET_MAILBOX_H_

#include <functional>
#include <memory>
#include <mutex>

#include "agent/net/loop.h"

namespace nashd {

// Takes values from other threads to the loop, where it is made and destroyed.
// What is still on its way then, or is sent later, is dropped.
template <typename Value>
class Mailbox {
 public:
  // It may destroy the mailbox.
  using OnValue = std::function<void(const Value&)>;

  Mailbox(Loop& loop, OnValue on_value) {
    state_->loop = &loop;
    state_->on_value = std::move(on_value);
  }
  Mailbox(const Mailbox&) = delete;
  ~Mailbox() {
    const std::lock_guard lock(state_->mutex);
    state_->loop = nullptr;
  }

  // For any thread. It may outlive both the mailbox and the loop.
  std::function<void(Value)> Sender() const {
    return [state = state_](Value value) {
      const std::lock_guard lock(state->mutex);
      if (state->loop == nullptr) return;
      state->loop->Post([state, sent = std::move(value)] {
        if (state->loop != nullptr) state->on_value(sent);
      });
    };
  }

 private:
  struct State {
    std::mutex mutex;
    Loop* loop = nullptr;
    OnValue on_value;
  };

  std::shared_ptr<State> state_ = std::make_shared<State>();
};

}  // namespace nashd

#endif  // AGENT_NET_MAILBOX_H_
