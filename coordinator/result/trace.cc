#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "agent/base/text.h"
#include "coordinator/result/format.h"

namespace nashd {

namespace {

// A player's name has no comma or quote, and no ASCII sign in front. But some
// spreadsheets also start a formula at a full-width one.
std::string Cell(const std::string& name) {
  return name.starts_with("\xEF\xBC") ? "'" + name : name;
}

}  // namespace

std::string TraceCsv(const v1::GameStatus& status) {
  int width = 1;
  for (const v1::AgentStatus& player : status.players()) {
    width = std::max(width, player.action_size());
  }
  std::map<uint32_t, std::string> rounds;
  for (const v1::AgentStatus& player : status.players()) {
    for (const v1::HistoryPoint& point : player.history()) {
      std::string& rows = rounds[point.round()];
      absl::StrAppend(
          &rows, point.round(), ",", Cell(player.player()), ",",
          point.measurements(), ",",
          point.has_gap() ? absl::StrCat(point.gap()) : "", ",",
          point.has_disagreement() ? absl::StrCat(point.disagreement()) : "");
      for (int j = 0; j < width; ++j) {
        absl::StrAppend(
            &rows, ",",
            j < point.action_size() ? ExactText(point.action(j)) : "");
      }
      rows += '\n';
    }
  }
  std::string csv = "round,player,measurements,gap,disagreement";
  for (int j = 1; j <= width; ++j) {
    absl::StrAppend(&csv, ",action", width > 1 ? absl::StrCat("_", j) : "");
  }
  csv += '\n';
  for (const auto& [round, rows] : rounds) csv += rows;
  return csv;
}

}  // namespace nashd
