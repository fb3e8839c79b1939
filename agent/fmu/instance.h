#ifndef AGENT_FMU_INSTANCE_H_
#define AGENT_FMU_INSTANCE_H_

#include <string>
#include <vector>

#include "absl/types/span.h"
#include "agent/fmu/experiment.h"
#include "agent/fmu/library.h"

namespace nashd {

// One simulation of a model, through FMI 2 or 3. The model's log goes to
// standard error.
class Instance {
 public:
  // Both must outlive it. `folder` is where the archive is unpacked.
  Instance(const Library& library, const Experiment& experiment,
           const std::string& folder);
  Instance(const Instance&) = delete;
  ~Instance();

  // Once only. What the model itself reports has the code Aborted.
  absl::StatusOr<std::vector<double>> Simulate(absl::Span<const double> values);

 private:
  bool is_older() const { return experiment_.version == 2; }
  // `name` is without "fmi2" or "fmi3".
  template <typename Result, typename... Arguments>
  absl::StatusOr<Result> Invoke(const std::string& name,
                                Arguments... arguments);
  template <typename... Arguments>
  absl::Status Call(const std::string& name, Arguments... arguments);
  template <typename Value>
  absl::Status Transfer(const char* verb, const Port& port, Value& value);

  absl::Status Instantiate();
  absl::Status Initialize(absl::Span<const double> values);
  absl::Status Set(const Port& port, double number);
  absl::Status SetInputs(absl::Span<const double> values, int step);
  absl::StatusOr<double> Get(const Port& port);
  absl::Status SetAll(Port::Mode mode, absl::Span<const double> values);
  // What a model says of a step that it has been asked to take.
  struct Stride {
    double reached;
    bool has_ended = false, is_discarded = false, is_early = false;
  };
  absl::StatusOr<Stride> StepOlder(double length);
  absl::StatusOr<Stride> StepNewer(double length);
  // One substep. Returns the model's own time.
  absl::StatusOr<double> Advance(bool is_last);

  const Library& library_;
  const Experiment& experiment_;
  const std::string resources_;
  const double substep_;
  double time_;
  void* component_ = nullptr;
  bool is_initialized_ = false;
  // Of the last call. It decides which calls are still allowed.
  int status_ = 0;
};

}  // namespace nashd

#endif  // AGENT_FMU_INSTANCE_H_
