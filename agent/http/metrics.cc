#include "agent/http/metrics.h"

#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include <algorithm>

namespace nashd {
namespace {

using prometheus::ClientMetric;
using prometheus::MetricType;

class Exposition {
 public:
  ClientMetric& Add(const std::string& name, const char* help, MetricType type,
                    double value, const std::string& player = "") {
    auto family = std::ranges::find(families_, "nashd_" + name,
                                    &prometheus::MetricFamily::name);
    if (family == families_.end())
      family = families_.insert(family, {"nashd_" + name, help, type});
    ClientMetric& metric = family->metric.emplace_back();
    if (!player.empty()) metric.label = {{"player", player}};
    metric.counter.value = metric.gauge.value = metric.summary.sample_sum =
        value;
    return metric;
  }

  void AddPlayer(const v1::AgentStatus& status) {
    const auto gauge = [&](const char* name, const char* help, double value) {
      Add(name, help, MetricType::Gauge, value, status.player());
    };
    const auto counter = [&](const char* name, const char* help, double value) {
      Add(name, help, MetricType::Counter, value, status.player());
    };
    const v1::AgentStatus::Counters& counters = status.counters();
    gauge("state", "1 waiting, 2 running, 3 converged, 4 stopped, 5 failed.",
          status.state());
    gauge("rounds", "Rounds completed in the current run.", status.round());
    counter("measurements_total", "Profiles sent to the cost backend.",
            status.measurements());
    counter("undefined_points_total",
            "Measurements at which the cost was undefined.",
            status.undefined_points());
    Add("backend_latency_seconds",
        "Time taken by requests to the cost backend.", MetricType::Summary,
        counters.backend_seconds(), status.player())
        .summary.sample_count = counters.backend_requests();
    counter("backend_failures_total", "Attempts at a request that failed.",
            counters.backend_failures());
    counter("reconnects_total",
            "Times that a link to an out-neighbour was reopened.",
            counters.reconnects());
    counter("waiting_seconds_total", "Time spent waiting for neighbours.",
            counters.waiting_seconds());
    if (status.has_gap())
      gauge("gap",
            "The least that the player can save on its own: the most that was "
            "found.",
            status.gap());
    if (status.has_gap_bound())
      gauge("gap_bound",
            "The most that it could possibly save, if its cost is convex.",
            status.gap_bound());
    gauge("undelivered", "Whether its plant lacks the last run's result.",
          status.undelivered() ? 1 : 0);
    gauge("entry_problem", "Whether something is amiss with its file.",
          status.entry_problem().empty() ? 0 : 1);
    gauge("overdue", "Whether a recheck is held up.", status.overdue() ? 1 : 0);
    if (status.has_result_age_seconds())
      gauge("result_age_seconds",
            "Time since the last run that converged began.",
            status.result_age_seconds());
    if (status.has_live())
      gauge("absent", "Whether the others go on without it.",
            status.absent() ? 1 : 0);
    if (status.has_live())
      gauge("live", "Whether the coordinator is in touch with the agent.",
            status.live() ? 1 : 0);
  }

  std::string Text(uint32_t revision) {
    Add("revision",
        "The revision of the game; 0 if it comes from the agents' files.",
        MetricType::Gauge, revision);
    return prometheus::TextSerializer().Serialize(families_);
  }

 private:
  std::vector<prometheus::MetricFamily> families_;
};

}  // namespace

std::string Metrics(const v1::AgentStatus& status) {
  Exposition exposition;
  exposition.AddPlayer(status);
  return exposition.Text(status.revision());
}

std::string Metrics(const v1::GameStatus& status) {
  Exposition exposition;
  for (const v1::AgentStatus& player : status.players())
    exposition.AddPlayer(player);
  return exposition.Text(status.revision());
}

}  // namespace nashd
