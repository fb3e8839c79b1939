#include <google/protobuf/util/json_util.h>

#include <nlohmann/json.hpp>

#include "coordinator/result/format.h"
#include "coordinator/result/summary.h"

namespace nashd {
namespace {

using Json = nlohmann::ordered_json;

Json PlayerJson(const v1::AgentStatus& player) {
  Json json = {
      {"name", player.player()},
      {"action", std::vector(player.action().begin(), player.action().end())},
      {"cost", player.has_cost() ? Json(player.cost()) : Json()},
      {"gap", player.has_gap() ? Json(player.gap()) : Json()},
      {"measurements", player.measurements()}};
  if (player.has_gap_uncertainty())
    json["gap_uncertainty"] = player.gap_uncertainty();
  if (!player.failure().empty()) json["failure"] = player.failure();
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
