#ifndef AGENT_NUMERIC_STUDY_H_
#define AGENT_NUMERIC_STUDY_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "agent/numeric/explorer.h"
#include "agent/numeric/line.h"
#include "agent/numeric/noise.h"
#include "agent/numeric/task.h"
#include "agent/numeric/undefined.h"

namespace nashd {

// A player's measurements while the others stand still. Its driver sees a state
// machine that hands out actions and takes their costs. Inside is a coroutine,
// which is abandoned where it waits if the budget runs out.
//
// It centers on the player's action or, if the cost is undefined there, on one
// for which it is defined.
class Study {
 public:
  struct Job {
    const Line* line;
    Explorer* explorer;
  };
  // Awaiting it gives the costs of the actions asked for.
  struct Costs : std::suspend_always {
    void await_suspend(std::coroutine_handle<> waiter) const {
      study->waiter_ = waiter;
    }
    std::vector<double> await_resume() const {
      return std::exchange(study->costs_, {});
    }

    Study* study;
  };
  // Awaiting it never returns.
  struct Retreat : std::suspend_always {
    std::coroutine_handle<> await_suspend(
        std::coroutine_handle<> /*abandoned*/) const {
      return fallback;
    }

    std::coroutine_handle<> fallback;
  };

  Study(const Study&) = delete;
  virtual ~Study() = default;

  // The next request's actions; none once the study is over. If more than
  // `allowance` are needed, or the last had no answer, it ends incomplete.
  std::vector<Action> NextProbes(int64_t allowance);
  void Record(absl::Span<const double> costs);

  bool complete() const { return complete_; }
  // Until the first measurement is in, the study has changed nothing.
  std::optional<double> center_cost() const { return center_cost_; }
  // Whether the cost is undefined at the player's action.
  bool is_displaced() const { return is_displaced_; }
  // Whether it has been undefined wherever else it was measured, too.
  bool is_stranded() const { return center_cost_ == kUndefined; }
  std::optional<double> cost_of_action() const {
    return is_displaced_ ? std::nullopt : center_cost_;
  }

  // The rest is for the coroutine.
  Costs Measure(std::vector<Action> actions);
  // Runs explorers along lines through the center, side by side, so that they
  // share requests. They also get what fits of a request beyond the budget.
  Task<> Explore(std::vector<Job> jobs);
  // Gauges the noise along `line`, unless that is known for costs like these.
  Task<> GaugeNoise(Line line, int samples);
  // Runs `task`. If that retreats, gives the action that made it.
  Task<std::optional<Action>> Try(Task<> task);
  // Abandons the task that is being tried.
  Retreat RetreatFrom(Action obstacle);

  const ActionSet& set() const { return set_; }
  const Action& center() const { return center_; }
  const Noise& noise() const { return noise_; }
  Noise& noise() { return noise_; }
  int64_t allowance() const { return allowance_; }

 protected:
  // `set` and `noise` must outlive this object.
  Study(const ActionSet& set, Action center, Noise& noise)
      : set_(set), center_(std::move(center)), noise_(noise) {}

  // Starts once the center has a defined cost.
  virtual Task<> Run() = 0;

 private:
  Task<> FindFootingAndRun();

  const ActionSet& set_;
  Action center_;
  Noise& noise_;
  std::optional<double> center_cost_;
  int64_t allowance_ = 0;
  bool complete_ = true, takes_what_fits_ = false, is_displaced_ = false,
       is_unanswered_ = false;
  std::optional<Task<>> task_;
  std::coroutine_handle<> waiter_, fallback_ = std::noop_coroutine();
  std::optional<Action> obstacle_;
  std::vector<Action> probes_;
  std::vector<double> costs_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_STUDY_H_
