#include <google/protobuf/util/json_util.h>

#include <nlohmann/json.hpp>

#include "coordinator/result/format.h"
#include "coordinator/result/summary.h"

namespace nashd {
namespace {

using Json = nlohmann::ordered_json;

template <typename Repeated>
Json ListJson(const Repeated& values) {
  return std::vector(values.begin(), values.end());
}

Json PlayerJson(const v1::AgentStatus& player) {
  Json json = {
      {"name", player.player()},
      {"action", ListJson(player.action())},
      {"cost", player.has_cost() ? Json(player.cost()) : Json()},
      {"gap", player.has_gap() ? Json(player.gap()) : Json()},
      {"gap_bound", player.has_gap_bound() ? Json(player.gap_bound()) : Json()},
      {"measurements", player.measurements()}};
  for (const auto& [name, values] : PartsOf(player))
    json["parts"][name] = values;
  if (player.undefined_points() > 0)
    json["undefined_points"] = player.undefined_points();
  if (player.has_gap_uncertainty())
    json["gap_uncertainty"] = player.gap_uncertainty();
  if (!player.failure().empty()) json["failure"] = player.failure();
  if (!player.entry_problem().empty())
    json["entry_problem"] = player.entry_problem();
  if (player.has_live()) {
    json["state"] = StateName(player.state());
    json["live"] = player.live();
  }
  return json;
}

}  // namespace

std::string ResultJson(const v1::GameStatus& status) {
  Json json = {{"outcome", StateName(status.outcome())},
               {"reason", status.reason()},
               {"rounds", status.rounds()},
               {"players", Json::array()}};
  for (const v1::AgentStatus& player : status.players()) {
    json["players"].push_back(PlayerJson(player));
  }
  for (const v1::LimitStatus& limit : status.limits()) {
    const auto values = [&](const auto& list) {
      return limit.per_component() || list.size() != 1 ? ListJson(list)
                                                       : Json(list[0]);
    };
    json["limits"].push_back({{"name", limit.name()},
                              {"price", values(limit.price())},
                              {"slack", values(limit.slack())}});
  }
  if (!status.players().empty() && status.players(0).has_accuracy()) {
    json["accuracy"] = status.players(0).accuracy();
  }
  if (!status.protocol().empty()) {
    json["protocol"] = status.protocol();
    json["protocol_reason"] = status.protocol_reason();
  }
  if (status.has_revision()) {
    json["revision"] = status.revision();
    json["missing"] = ListJson(status.missing());
    json["held_up_by"] = ListJson(status.held_up_by());
    json["absent"] = ListJson(status.absent());
    json["undelivered"] = ListJson(status.undelivered());
    json["result_as_of"] =
        status.result_as_of().empty() ? Json() : Json(status.result_as_of());
    json["disagreement"] =
        status.has_disagreement() ? Json(status.disagreement()) : Json();
  }
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string MessageJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  std::string json;
  const auto printed =
      google::protobuf::util::MessageToJsonString(message, &json, options);
  return (printed.ok() ? json : "{}") + "\n";
}

}  // namespace nashd
