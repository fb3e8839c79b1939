#ifndef AGENT_FMU_DESCRIPTION_H_
#define AGENT_FMU_DESCRIPTION_H_

#include <string>
#include <vector>

#include "agent/base/status.h"
#include "agent/fmu/experiment.h"

namespace nashd {

// What an FMU says of itself. All errors are BadInput.
struct Description {
  enum class Use { kSetting, kInput, kOutput };
  struct Variable {
    bool Suits(Use use) const;

    Port port;
    // As the model has them; any may be empty.
    std::string causality, variability, initial, start, unit;
    bool is_array = false;
  };

  // Refuses, with the cause, one that cannot be co-simulated on this machine.
  static absl::StatusOr<Description> Read(const std::string& path);

  // Fails, with the nearest match, unless the variable is there and suits.
  absl::StatusOr<Port> Find(const std::string& name, Use use) const;

  // `text` with a model's marks for its variables, such as #r12#, written out.
  std::string WithNames(const std::string& text) const;

  // With all filled in that the model decides, and its default start time.
  Experiment experiment;
  std::string tool;
  // The step of its own solver, or 0 if that is not fixed.
  double fixed_step = 0;
  std::vector<Variable> variables;
};

}  // namespace nashd

#endif  // AGENT_FMU_DESCRIPTION_H_
