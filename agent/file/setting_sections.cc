#include "agent/file/sections.h"
#include "agent/game/fault.h"

namespace nashd {
namespace {

absl::Status ReadEdge(const Field& field, v1::Topology::Edge& edge) {
  ASSIGN_OR_RETURN(const std::vector<Field> ends, field.Items());
  if (ends.size() != 2) return field.Fault("an edge is a pair [from, to]");
  ASSIGN_OR_RETURN(*edge.mutable_from(), ends[0].Text());
  ASSIGN_OR_RETURN(*edge.mutable_to(), ends[1].Text());
  return absl::OkStatus();
}

absl::Status ReadSchedule(const Field& field, const std::string& key,
                          GameFile& file, v1::Method::Schedule& schedule) {
  ASSIGN_OR_RETURN(const Fields fields,
                   ReadKeys(field, key, {"initial", "decay"}, 0, file));
  for (const auto& [name, value] : fields) {
    ASSIGN_OR_RETURN(const double number, value.Number());
    name == "initial" ? schedule.set_initial(number)
                      : schedule.set_decay(number);
  }
  return absl::OkStatus();
}

absl::Status ReadDelta(const Field& field, v1::Method& method) {
  if (!field.is_map()) {
    ASSIGN_OR_RETURN(const double delta, field.Number());
    method.set_delta(delta);
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const auto entries, field.Entries());
  for (const auto& [player, value] : entries) {
    ASSIGN_OR_RETURN(const double delta, value.Number());
    v1::Method::PlayerDelta* entry = method.add_player_deltas();
    entry->set_player(player);
    entry->set_delta(delta);
  }
  return absl::OkStatus();
}

absl::Status ReadMethodName(const Field& field, v1::Method& method) {
  ASSIGN_OR_RETURN(const int name, field.Keyword(MethodKeywords()));
  method.set_name(static_cast<v1::Method::Name>(name));
  return absl::OkStatus();
}

}  // namespace

absl::Status ReadTopology(const Field& field, GameFile& file) {
  v1::Topology& topology = *file.spec.mutable_topology();
  if (field.is_list()) return field.Fault("write {edges: [[from, to], ...]}");
  if (!field.is_map()) {
    ASSIGN_OR_RETURN(const int shape,
                     field.Keyword({"exponential", "ring", "two-way-ring",
                                    "star", "complete"}));
    topology.set_shape(static_cast<v1::Topology::Shape>(shape));
    return absl::OkStatus();
  }
  ASSIGN_OR_RETURN(const Fields fields,
                   ReadKeys(field, "topology", {"edges", "weights"}, 0, file));
  if (fields.size() != 1) return field.Fault("give either edges or weights");
  const auto& [key, list] = *fields.begin();
  topology.set_shape(key == "edges" ? v1::Topology::SHAPE_EDGES
                                    : v1::Topology::SHAPE_WEIGHTS);
  ASSIGN_OR_RETURN(const std::vector<Field> items, list.Items());
  int index = 0;
  for (const Field& item : items) {
    file.lines[ItemKey("topology." + key, index++)] = item.line();
    if (key == "edges") {
      RETURN_IF_ERROR(ReadEdge(item, *topology.add_edges()));
    } else {
      ASSIGN_OR_RETURN(const std::vector<double> row, item.Numbers());
      topology.add_weights()->mutable_weights()->Add(row.begin(), row.end());
    }
  }
  return absl::OkStatus();
}

absl::Status ReadMethod(const Field& field, GameFile& file) {
  v1::Method& method = *file.spec.mutable_method();
  if (!field.is_map()) return ReadMethodName(field, method);
  ASSIGN_OR_RETURN(
      const Fields fields,
      ReadKeys(field, "method",
               {"name", "step", "smoothing", "delta", "oracle"}, 1, file));
  RETURN_IF_ERROR(ReadMethodName(fields.at("name"), method));
  for (const auto& [key, value] : fields) {
    if (key == "name") continue;
    if (method.name() != v1::Method::NAME_CONSENSUS) {
      return value.Fault(
          "this belongs to consensus; best-reply has no settings");
    }
    if (key == "delta") {
      RETURN_IF_ERROR(ReadDelta(value, method));
    } else if (key == "oracle") {
      ASSIGN_OR_RETURN(const int oracle, value.Keyword({"random", "gradient"}));
      method.set_use_gradient(oracle == 1);
    } else {
      RETURN_IF_ERROR(ReadSchedule(value, "method." + key, file,
                                   key == "step"
                                       ? *method.mutable_step()
                                       : *method.mutable_smoothing()));
    }
  }
  return absl::OkStatus();
}

absl::Status ReadStop(const Field& field, GameFile& file) {
  v1::StopRule& stop = *file.spec.mutable_stop();
  ASSIGN_OR_RETURN(
      const Fields fields,
      ReadKeys(field, "stop",
               {"tolerance", "max_rounds", "max_measurements", "max_time"}, 0,
               file));
  for (const auto& [key, value] : fields) {
    if (key == "tolerance") {
      ASSIGN_OR_RETURN(const double tolerance, value.Number());
      stop.set_tolerance(tolerance);
    } else if (key == "max_rounds") {
      ASSIGN_OR_RETURN(const int64_t rounds, value.Count(0, kMaxRounds));
      stop.set_max_rounds(rounds);
    } else if (key == "max_measurements") {
      ASSIGN_OR_RETURN(const int64_t count, value.Count(1, 2 * kMaxRounds));
      stop.set_max_measurements(count);
    } else {
      ASSIGN_OR_RETURN(const double seconds, value.Seconds());
      stop.set_max_seconds(seconds);
    }
  }
  return absl::OkStatus();
}

}  // namespace nashd
