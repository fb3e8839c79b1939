#include <algorithm>
#include <cmath>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "agent/base/text.h"
#include "coordinator/result/format.h"
#include "coordinator/result/summary.h"

namespace nashd {
namespace {

using Row = std::vector<std::string>;

size_t Width(const std::string& utf8) {
  return std::ranges::count_if(utf8, [](char c) { return (c & 0xC0) != 0x80; });
}

// The last column is not padded, so it may be long.
std::string Align(const std::vector<Row>& rows) {
  std::vector<size_t> widths(rows[0].size(), 0);
  for (const Row& row : rows) {
    for (size_t k = 0; k < row.size(); ++k)
      widths[k] = std::max(widths[k], Width(row[k]));
  }
  std::string text;
  for (const Row& row : rows) {
    for (size_t k = 0; k + 1 < row.size(); ++k) {
      absl::StrAppend(&text, row[k],
                      std::string(widths[k] - Width(row[k]) + 2, ' '));
    }
    absl::StrAppend(&text, row.back(), "\n");
  }
  return text;
}

std::string Numbers(const google::protobuf::RepeatedField<double>& values) {
  const int digits = values.size() > 1 ? 5 : 7;
  // A component that is 0 but for rounding would stand out by its length.
  double negligible = 0;
  for (const double value : values)
    negligible = std::max(negligible, 1e-8 * std::abs(value));
  return absl::StrJoin(values, " ", [&](std::string* out, double value) {
    absl::StrAppendFormat(out, "%.*g", digits,
                          std::abs(value) < negligible ? 0 : value);
  });
}

std::string LimitTable(
    const google::protobuf::RepeatedPtrField<v1::LimitStatus>& limits) {
  std::vector<Row> rows;
  for (const v1::LimitStatus& limit : limits) {
    google::protobuf::RepeatedField<double> slack = limit.slack();
    for (double& value : slack)
      value = std::round(value * 1e10) / 1e10 + 0.0;  // Rounding is no slack.
    rows.push_back({"limit " + limit.name(), "price", Numbers(limit.price())});
    rows.push_back({"", "slack", Numbers(slack)});
  }
  return rows.empty() ? "" : "\n" + Align(rows);
}

std::string Cost(const v1::AgentStatus& player) {
  return player.has_cost() ? absl::StrFormat("%.7g", player.cost()) : "-";
}

std::string Gap(const v1::AgentStatus& player) {
  if (!player.has_gap()) return "-";
  return absl::StrFormat(
      "%.2g%s", player.gap(),
      player.has_gap_uncertainty()
          ? absl::StrFormat(" ± %.2g", player.gap_uncertainty())
          : "");
}

std::string GapBound(const v1::AgentStatus& player) {
  return player.has_gap_bound() ? absl::StrFormat("%.2g", player.gap_bound())
                                : "-";
}

template <typename Status>
std::string ResultAge(const Status& status) {
  return status.result_as_of().empty()
             ? ""
             : absl::StrCat("as of ", status.result_as_of(), ", ",
                            AgeText(status.result_age_seconds()), " old");
}

template <typename Status>
std::string ProtocolOf(const Status& status) {
  return status.protocol().empty() ? ""
                                   : absl::StrCat(status.protocol(), ", since ",
                                                  status.protocol_reason());
}

std::string Names(
    const google::protobuf::RepeatedPtrField<std::string>& names) {
  return ShortList({names.begin(), names.end()});
}

// Most of it only a coordinator knows.
std::string UpkeepTable(const v1::GameStatus& status) {
  std::vector<Row> rows = {
      {"protocol", ProtocolOf(status)},
      {"coordinator", status.computing() ? "computing" : ""},
      {"last result", ResultAge(status)},
      {"absent", Names(status.absent())},
      {"undelivered", Names(status.undelivered())}};
  for (const v1::AgentStatus& player : status.players())
    rows.push_back({"file of " + player.player(), player.entry_problem()});
  std::erase_if(rows, [](const Row& row) { return row[1].empty(); });
  return rows.empty() ? "" : "\n" + Align(rows);
}

}  // namespace

std::string GameTable(const v1::GameStatus& status) {
  const bool shows_state = status.has_revision();
  std::vector<Row> rows = {
      {"PLAYER", "STATE", "MEASUREMENTS", "COST", "GAP", "BOUND", "ACTION"}};
  for (const v1::AgentStatus& player : status.players()) {
    rows.push_back({player.player(), Activity(player),
                    absl::StrCat(player.measurements()), Cost(player),
                    Gap(player), GapBound(player), Numbers(player.action())});
  }
  if (!shows_state) {
    for (Row& row : rows) row.erase(row.begin() + 1);
  }
  return absl::StrCat(
      Align(rows), LimitTable(status.limits()), UpkeepTable(status), "\n",
      status.revision() > 0 ? absl::StrCat("revision ", status.revision(), " ")
                            : "",
      StateName(status.outcome()), " in round ", status.rounds(),
      status.reason().empty() ? "" : ": ", status.reason(), "\n");
}

std::string AgentTable(const v1::AgentStatus& status) {
  std::vector<Row> rows = {
      {"player", status.player()},
      {"state", StateName(status.state())},
      {"round", absl::StrCat(status.round())},
      {"action", Numbers(status.action())},
      {"cost", Cost(status)},
      {"gap", Gap(status)},
      {"gap bound", GapBound(status)},
      {"measurements", absl::StrCat(status.measurements())},
      {"undefined points", status.undefined_points() > 0
                               ? absl::StrCat(status.undefined_points())
                               : ""},
      {"reason", status.reason()},
      {"protocol", ProtocolOf(status)},
      {"notice", status.notice()},
      {"last result", ResultAge(status)},
      {"undelivered",
       status.undelivered() ? "its plant lacks the last run's result" : ""},
      {"held up by", Names(status.held_up_by())},
      {"file", status.entry_problem()},
      {"failure", status.failure()}};
  if (status.state() <= v1::STATE_RUNNING)
    rows.push_back({"now", Activity(status)});
  for (const v1::AgentStatus::Link& link : status.links()) {
    rows.push_back({(link.outgoing() ? "to " : "from ") + link.player(),
                    link.connected() ? "connected"
                    : link.problem().empty()
                        ? "not connected"
                        : "not connected: " + link.problem()});
  }
  std::erase_if(rows, [](const Row& row) { return row[1].empty(); });
  return Align(rows) + LimitTable(status.limits());
}

}  // namespace nashd
