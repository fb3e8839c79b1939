#ifndef AGENT_SEEK_DESCRIBE_H_
#define AGENT_SEEK_DESCRIBE_H_

#include <optional>

#include "agent/seek/seeker.h"
#include "nashd/v1/agent.pb.h"

namespace nashd {

// The optional parts of a status, which grow with the game or the run.
struct StatusDetail {
  bool estimates = false;
  // The first round of history to include.
  std::optional<int64_t> history_from;
  bool limits = true;
};

using LimitStatuses = google::protobuf::RepeatedPtrField<v1::LimitStatus>;

// Of the rows that have `prices`. A sum with two bounds has one entry, with one
// signed price.
LimitStatuses DescribeLimits(const std::vector<Limit>& limits,
                             absl::Span<const double> profile,
                             const std::vector<double>& prices);

// All of an agent's status that its state machine knows.
v1::AgentStatus Describe(const Progress& progress);
v1::AgentStatus Describe(const Seeker& seeker, const StatusDetail& detail);

inline bool HasEnded(v1::State state) { return state > v1::STATE_RUNNING; }

}  // namespace nashd

#endif  // AGENT_SEEK_DESCRIBE_H_
