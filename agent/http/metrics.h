#ifndef AGENT_HTTP_METRICS_H_
#define AGENT_HTTP_METRICS_H_

#include <string>

#include "nashd/v1/coordinator.pb.h"

// Status in Prometheus's text format. Agents and the coordinator use the same
// names, labelled by player.
namespace nashd {

inline constexpr char kMetricsType[] =
    "text/plain; version=0.0.4; charset=utf-8";

std::string Metrics(const v1::AgentStatus& status);
std::string Metrics(const v1::GameStatus& status);

}  // namespace nashd

#endif  // AGENT_HTTP_METRICS_H_
