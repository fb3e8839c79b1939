#ifndef AGENT_FMU_HOST_POOL_H_
#define AGENT_FMU_HOST_POOL_H_

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "agent/base/subprocess.h"
#include "agent/fmu/experiment.h"

namespace nashd {

// Runs a model's simulations in processes of nashd-fmu, one for each thread
// that asks at the same time. It unpacks the model when first asked, and again
// if a cleaner has removed some of it. It leaves no file or process behind.
class HostPool {
 public:
  // `cancellation` must outlive it.
  HostPool(std::string path, Experiment experiment,
           const Cancellation& cancellation)
      : path_(std::move(path)),
        experiment_(std::move(experiment)),
        cancellation_(cancellation) {}

  // The model's own errors and crashes have the code Aborted. After any error,
  // `printed` is the end of what the model has printed.
  absl::StatusOr<std::vector<double>> Simulate(
      const std::vector<double>& values, absl::Time deadline,
      std::string& printed);

  // For the start of a run. A model may do without a file that has gone.
  void CheckFiles();

 private:
  // The model's files, and the hosts that have loaded them.
  struct Unpacked {
    bool IsWhole() const;

    TemporaryFolder folder;
    std::vector<std::string> names;
    std::vector<std::unique_ptr<Subprocess>> idle;
  };

  absl::StatusOr<std::shared_ptr<Unpacked>> Unpack();
  absl::StatusOr<std::unique_ptr<Subprocess>> TakeHost(Unpacked& model);
  absl::StatusOr<std::vector<double>> SimulateIn(
      Unpacked& model, const std::vector<double>& values, absl::Time deadline,
      std::string& printed);

  const std::string path_;
  const Experiment experiment_;
  const Cancellation& cancellation_;
  std::mutex mutex_;
  std::shared_ptr<Unpacked> unpacked_;
};

}  // namespace nashd

#endif  // AGENT_FMU_HOST_POOL_H_
