#include "coordinator/result/summary.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "agent/base/text.h"
#include "agent/seek/describe.h"

namespace nashd {
namespace {

constexpr int kMostEdgesListed = 5000;

void AddEdges(const Game& game, v1::GameStatus& status) {
  size_t count = 0;
  for (const std::vector<int>& receivers : game.graph.out)
    count += receivers.size();
  if (count > kMostEdgesListed) return;
  for (int from = 0; from < game.size(); ++from) {
    for (const int to : game.graph.out[from]) {
      v1::Topology::Edge* edge = status.add_edges();
      edge->set_from(game.players[from].name);
      edge->set_to(game.players[to].name);
    }
  }
}

// A player knows the others' actions only as the chair has planned them.
void TakeSlackFromActions(const Game& game, v1::GameStatus& status) {
  Profile profile;
  for (const v1::AgentStatus& player : status.players())
    profile.insert(profile.end(), player.action().begin(),
                   player.action().end());
  if (status.limits().empty() || std::ssize(profile) != game.profile_size)
    return;
  LimitStatuses limits = DescribeLimits(game.limits, profile,
                                        std::vector(game.limits.size(), 0.0));
  for (int k = 0; k < std::min(limits.size(), status.limits_size()); ++k)
    status.mutable_limits(k)->mutable_slack()->Swap(limits[k].mutable_slack());
}

// The player whose state stands for the game's. A game has converged only when
// every player says so.
const v1::AgentStatus& Spokesman(const v1::GameStatus& status) {
  const auto precedence = [](const v1::AgentStatus& player) {
    constexpr std::array kOrder = {v1::STATE_FAILED, v1::STATE_RUNNING,
                                   v1::STATE_WAITING, v1::STATE_STOPPED,
                                   v1::STATE_CONVERGED};
    return std::pair(std::ranges::find(kOrder, player.state()) - kOrder.begin(),
                     player.reason().empty());
  };
  return *std::min_element(
      status.players().begin(), status.players().end(),
      [&](auto& a, auto& b) { return precedence(a) < precedence(b); });
}

}  // namespace

v1::GameStatus Summarize(const Game& game,
                         std::vector<v1::AgentStatus> players) {
  v1::GameStatus status;
  status.set_name(game.name);
  status.set_method(KeywordOf(game.method));
  for (v1::AgentStatus& player : players) {
    status.set_rounds(std::max(status.rounds(), player.round()));
    if (player.has_disagreement()) {
      status.set_disagreement(
          std::max(status.disagreement(), player.disagreement()));
    }
    if (status.limits().empty())
      status.mutable_limits()->Swap(player.mutable_limits());
    if (status.protocol().empty()) {
      status.set_protocol(player.protocol());
      status.set_protocol_reason(player.protocol_reason());
    }
    player.clear_protocol();
    player.clear_protocol_reason();
    player.clear_limits();
    player.clear_estimates();
    *status.add_players() = std::move(player);
  }
  status.set_outcome(Spokesman(status).state());
  status.set_reason(Spokesman(status).reason());
  TakeSlackFromActions(game, status);
  AddEdges(game, status);
  return status;
}

std::string Activity(const v1::AgentStatus& player) {
  if (player.absent()) return "absent";
  if (player.has_live() && !player.live()) return "out of touch";
  // Shorter spells are over before anyone has read of them.
  if (player.blocked_seconds() < 1 && player.state() == v1::STATE_RUNNING)
    return "running";
  if (player.computing()) return "computing";
  if (player.measuring())
    return absl::StrFormat("measuring (%.0f s)", player.blocked_seconds());
  if (player.waiting_for().empty()) return StateName(player.state());
  return "waiting for " +
         ShortList({player.waiting_for().begin(), player.waiting_for().end()});
}

std::string StateName(v1::State state) {
  return absl::AsciiStrToLower(
      absl::StripPrefix(v1::State_Name(state), "STATE_"));
}

std::map<std::string, std::vector<double>> PartsOf(
    const v1::AgentStatus& player) {
  std::map<std::string, std::vector<double>> parts;
  for (const auto& [name, list] : player.parts()) {
    for (const google::protobuf::Value& value : list.values())
      parts[name].push_back(value.number_value());
  }
  return parts;
}

}  // namespace nashd
