#ifndef AGENT_FMU_HOST_PROTOCOL_H_
#define AGENT_FMU_HOST_PROTOCOL_H_

#include <nlohmann/json.hpp>

#include "agent/fmu/experiment.h"

// How nashd-fmu is talked to, in lines of JSON. The first is an Experiment, and
// each further one the list of numbers for a simulation. It answers each list
// with {"outputs": [...]}, or with {"error": TEXT, "code": its StatusCode}.
namespace nashd {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Port, name, reference, type, mode, text)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Experiment, version, token, identifier,
                                   library, has_resources, start, step, steps,
                                   substeps, settings, inputs, outputs)

inline std::string HostLine(const nlohmann::json& json) {
  return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace) +
         "\n";
}

}  // namespace nashd

#endif  // AGENT_FMU_HOST_PROTOCOL_H_
