#include <algorithm>
#include <map>
#include <regex>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "agent/base/text.h"
#include "coordinator/result/format.h"
#include "coordinator/result/summary.h"

namespace nashd {

namespace {

// A player's name has no comma or quote, and no ASCII sign in front. But some
// spreadsheets also start a formula at a full-width one.
std::string Cell(const std::string& name) {
  return name.starts_with("\xEF\xBC") ? "'" + name : name;
}

// Spreadsheets also turn 007, 1e5, Mar-1 and TRUE into numbers and dates.
std::string Heading(const std::string& name) {
  static const std::regex kNoText(
      "[0-9][-0-9 .e]*([ap]m)?|true|false|([0-9]+[- .]*)?"
      "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
      "(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?[-0-9 .]*",
      std::regex::icase);
  return std::regex_match(name, kNoText) ? "'" + name : Cell(name);
}

int LongestAction(const v1::GameStatus& status) {
  int longest = 1;
  for (const v1::AgentStatus& player : status.players())
    longest = std::max(longest, player.action_size());
  return longest;
}

}  // namespace

std::string ActionsCsv(const v1::GameStatus& status) {
  std::string csv = "component";
  for (const v1::AgentStatus& player : status.players())
    absl::StrAppend(&csv, ",", Heading(player.player()));
  std::vector<std::vector<double>> parts;
  for (const v1::AgentStatus& player : status.players()) {
    for (auto& [name, values] : PartsOf(player)) {
      absl::StrAppend(&csv, ",", Heading(player.player() + "." + name));
      parts.push_back(std::move(values));
    }
  }
  // Without a byte-order mark, Excel takes UTF-8 for a legacy encoding.
  if (!std::ranges::all_of(csv, absl::ascii_isascii))
    csv.insert(0, "\xEF\xBB\xBF");
  for (int j = 0, rows = LongestAction(status); j < rows; ++j) {
    absl::StrAppend(&csv, "\n", j + 1);
    for (const v1::AgentStatus& player : status.players()) {
      absl::StrAppend(
          &csv, ",",
          j < player.action_size() ? ExactText(player.action(j)) : "");
    }
    for (const std::vector<double>& part : parts) {
      absl::StrAppend(&csv, ",",
                      j < std::ssize(part) ? ExactText(part[j]) : "");
    }
  }
  return csv + "\n";
}

std::string TraceCsv(const v1::GameStatus& status) {
  const int width = LongestAction(status);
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
