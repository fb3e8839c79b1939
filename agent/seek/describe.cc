#include "agent/seek/describe.h"

#include "agent/seek/protocol.h"

namespace nashd {
namespace {

// The fields that a status and a point of history share.
template <typename Source, typename Message>
void Fill(const Source& progress, Message& message) {
  message.set_round(progress.round);
  message.mutable_action()->Add(progress.action.begin(), progress.action.end());
  message.set_measurements(progress.measurements);
  if (progress.gap) message.set_gap(*progress.gap);
  if (progress.disagreement) message.set_disagreement(*progress.disagreement);
}

}  // namespace

LimitStatuses DescribeLimits(const std::vector<Limit>& limits,
                             absl::Span<const double> profile,
                             const std::vector<double>& prices) {
  LimitStatuses entries;
  int first_row = 0;
  for (int row = 0; row < std::ssize(prices); ++row) {
    const Limit& limit = limits[row];
    if (row == 0 || limit.name != limits[row - 1].name) {
      entries.Add()->set_name(limit.name);
      first_row = row;
    }
    v1::LimitStatus& entry = *entries.rbegin();
    if (!limit.upper_row) {
      entry.set_per_component(limit.is_per_component);
      entry.add_price(prices[row]);
      entry.add_slack(limit.Slack(profile));
      continue;
    }
    const int k = *limit.upper_row - first_row;
    entry.set_price(k, entry.price(k) - prices[row]);
    entry.set_slack(k, std::min(entry.slack(k), limit.Slack(profile)));
  }
  return entries;
}

v1::AgentStatus Describe(const Progress& progress) {
  v1::AgentStatus status;
  status.set_state(static_cast<v1::State>(progress.stage));
  status.set_reason(progress.reason);
  Fill(progress, status);
  status.set_undefined_points(progress.undefined_points);
  if (progress.accuracy) status.set_accuracy(*progress.accuracy);
  if (progress.cost) status.set_cost(*progress.cost);
  if (progress.gap_bound) status.set_gap_bound(*progress.gap_bound);
  if (progress.gap_uncertainty)
    status.set_gap_uncertainty(*progress.gap_uncertainty);
  return status;
}

v1::AgentStatus Describe(const Seeker& seeker, const StatusDetail& detail) {
  const Game& game = seeker.game();
  const Progress& progress = seeker.progress();
  v1::AgentStatus status = Describe(progress);
  status.set_player(game.players[seeker.self()].name);
  if (const auto& parts = seeker.seat().parts) {
    for (int k = 0; k < std::ssize(parts->names); ++k) {
      google::protobuf::ListValue& list =
          (*status.mutable_parts())[parts->names[k]];
      for (const double value : parts->In(progress.parts, k))
        list.add_values()->set_number_value(value);
    }
  }
  for (const int player : seeker.WaitingFor()) {
    status.add_waiting_for(game.players[player].name);
  }
  if (progress.stage != Stage::kWaiting &&
      seeker.directive().task() != v1::Directive::TASK_UNSPECIFIED) {
    const ProtocolText protocol = DescribeProtocol(game, seeker.directive());
    status.set_protocol(protocol.name);
    status.set_protocol_reason(protocol.reason);
  }
  if (detail.limits && !seeker.estimates().empty() && !game.limits.empty()) {
    // A chair that takes only bids may have put it outside its own constraints.
    Profile profile(seeker.estimates().begin(), seeker.estimates().end());
    std::ranges::copy(progress.action,
                      seeker.seat().player().MutableIn(profile).begin());
    *status.mutable_limits() =
        DescribeLimits(game.limits, profile, progress.prices);
  }
  if (!seeker.readings().empty()) {
    if (detail.limits) {
      *status.mutable_limits() = DescribeLimits(
          game.crowd->limits, seeker.readings(), progress.prices);
    }
    if (detail.estimates) {
      v1::AgentStatus::Estimate& others = *status.add_estimates();
      others.set_player("others");
      for (int j = 0; j < game.crowd->size; ++j)
        others.add_action(seeker.readings()[j] - progress.action[j]);
    }
  }
  if (detail.estimates && !game.crowd) {
    for (const Player& player : game.players) {
      const absl::Span<const double> action =
          seeker.estimates().empty() ? absl::MakeConstSpan(player.start)
                                     : player.In(seeker.estimates());
      v1::AgentStatus::Estimate* estimate = status.add_estimates();
      estimate->set_player(player.name);
      estimate->mutable_action()->Add(action.begin(), action.end());
    }
  }
  if (detail.history_from) {
    for (const History::Point& point : seeker.history().points()) {
      if (point.round >= *detail.history_from)
        Fill(point, *status.add_history());
    }
  }
  return status;
}

}  // namespace nashd
