#ifndef AGENT_NUMERIC_STUDY_H_
#define AGENT_NUMERIC_STUDY_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "agent/numeric/explorer.h"
#include "agent/numeric/line.h"
#include "agent/numeric/noise.h"

namespace nashd {

// A player's measurements around one profile: first the center, then the noise
// if need be, then along lines. All lines are explored at once, so that their
// probes share requests.
class Study {
 public:
  virtual ~Study() = default;

  // The next request's actions; none once the study is over. If more than
  // `allowance` are needed, it takes what fits and ends incomplete.
  std::vector<Action> NextProbes(int64_t allowance);
  void Record(absl::Span<const double> costs);

  bool complete() const { return complete_; }
  std::optional<double> center_cost() const { return center_cost_; }

 protected:
  // `set` and `noise` must outlive this object.
  Study(const ActionSet& set, Noise& noise) : set_(set), noise_(noise) {}

  // Called whenever all explorers have finished, with `stage` counting from 0.
  // The study is over when a call starts none.
  virtual void Plan(int stage, int64_t allowance) = 0;
  // Both must outlive the study.
  void Explore(const Line& line, Explorer& explorer);

  const ActionSet& set_;
  Noise& noise_;
  // To be set by the subclass's constructor. The lines pass through the center.
  Action center_;
  std::vector<Line> lines_;

 private:
  struct Job {
    const Line* line;
    Explorer* explorer;
  };
  struct Probe {
    Job job;
    double position;
  };

  void CollectProbes();
  void StartNextStage(int64_t allowance);

  std::optional<double> center_cost_;
  std::unique_ptr<NoiseGauge> gauge_;
  int stage_ = 0;
  bool complete_ = true;
  std::vector<Job> jobs_;
  std::vector<Probe> probes_;
};

}  // namespace nashd

#endif  // AGENT_NUMERIC_STUDY_H_
