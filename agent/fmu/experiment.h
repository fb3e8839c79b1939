#ifndef AGENT_FMU_EXPERIMENT_H_
#define AGENT_FMU_EXPERIMENT_H_

#include <cstdint>
#include <string>
#include <vector>

namespace nashd {

// One variable of a model, as the FMI's functions address it.
struct Port {
  std::string name;
  uint32_t reference = 0;
  // As in those functions' names: Real, Float64, Int32, Boolean, String.
  std::string type;
  // The earliest mode in which it can be set.
  enum class Mode { kConfiguration, kInstantiated, kInitialization };
  Mode mode = Mode::kInstantiated;
  // What a String is set to.
  std::string text;
};

// All that a model's simulations have in common. Each takes a number for every
// setting, then `steps` for every input, and gives `steps` for every output.
struct Experiment {
  // A model's time may be off at the end of a step by this part of one.
  static constexpr double kMostLag = 0.01;

  int version = 0;
  // The model's GUID or instantiation token, and its identifier.
  std::string token, identifier;
  // Within the archive.
  std::string library;
  bool has_resources = false;
  double start = 0, step = 0;
  int steps = 0, substeps = 1;
  std::vector<Port> settings, inputs, outputs;
};

}  // namespace nashd

#endif  // AGENT_FMU_EXPERIMENT_H_
