#ifndef AGENT_NUMERIC_TASK_H_
#define AGENT_NUMERIC_TASK_H_

#include <coroutine>
#include <exception>
#include <optional>
#include <utility>

namespace nashd {

template <typename Value>
struct TaskResult {
  void return_value(Value given) { value = std::move(given); }
  Value Take() { return *std::move(value); }

  std::optional<Value> value;
};

template <>
struct TaskResult<void> {
  void return_void() {}
  void Take() {}
};

// A coroutine that runs when it is awaited, in the caller's thread. With it, an
// algorithm that waits for measurements reads from top to bottom. Destroying a
// task abandons it wherever it waits.
template <typename Value = void>
class [[nodiscard]] Task {
 public:
  struct promise_type : TaskResult<Value> {
    struct ReturnToCaller : std::suspend_always {
      std::coroutine_handle<> await_suspend(
          std::coroutine_handle<promise_type> done) noexcept {
        return done.promise().caller;
      }
    };

    Task get_return_object() { return Task(Handle::from_promise(*this)); }
    std::suspend_always initial_suspend() { return {}; }
    ReturnToCaller final_suspend() noexcept { return {}; }
    void unhandled_exception() { std::terminate(); }

    std::coroutine_handle<> caller = std::noop_coroutine();
  };
  using Handle = std::coroutine_handle<promise_type>;

  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  ~Task() {
    if (handle_) handle_.destroy();
  }

  // For the outermost task, which nobody awaits.
  Handle handle() const { return handle_; }

  bool await_ready() const { return false; }
  Handle await_suspend(std::coroutine_handle<> caller) {
    handle_.promise().caller = caller;
    return handle_;
  }
  Value await_resume() { return handle_.promise().Take(); }

 private:
  explicit Task(Handle handle) : handle_(handle) {}

  Handle handle_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_TASK_H_
