#include "agent/file/row_kinds.h"

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "agent/file/written_number.h"
#include "agent/file/written_time.h"

namespace nashd {
namespace {

constexpr int kSecondsOfDay = 86400;
// Rows that are all this short are steps, if of several lengths.
constexpr int kLongestStep = 3600;

// In seconds, if both are dates alone, or times of day alone.
std::optional<int64_t> TimeUntil(const std::optional<WrittenTime>& from,
                                 const std::optional<WrittenTime>& to) {
  if (!from || !to) return std::nullopt;
  if (from->day && to->day && !from->seconds && !to->seconds)
    return (*to->day - *from->day) * kSecondsOfDay;
  if (from->day || to->day) return std::nullopt;
  const int seconds = to->seconds.value_or(0) - from->seconds.value_or(0);
  return (seconds % kSecondsOfDay + kSecondsOfDay) % kSecondsOfDay;
}

bool AreGaplessInOrder(const CsvRows& rows, size_t index,
                       WrittenTime::Order order) {
  std::optional<WrittenTime> end;
  int64_t longest = 0;
  for (size_t k = 0; k < rows.size(); ++k) {
    const std::string& cell = rows[k]->Cell(index);
    const std::optional<WrittenTime> start = WrittenTime::Of(cell, order);
    // An end may be the last day or minute that still belongs to a band.
    const int64_t gap = TimeUntil(end, start).value_or(-1);
    if (k > 0 && (gap < 0 || (gap > 60 && gap != kSecondsOfDay))) return false;
    end = WrittenTime::EndOf(cell, order);
    if (!end) end = WrittenTime::Of(rows[k]->Cell(index + 1), order);
    longest = std::max(longest, TimeUntil(start, end).value_or(0));
  }
  return longest > kLongestStep;
}

bool IsNamedOneOf(const std::set<std::string>& words,
                  const std::string& header) {
  return words.contains(std::string(absl::StripSuffix(Label(header), "id")));
}

}  // namespace

bool AreGaplessBands(const CsvRows& rows, size_t index) {
  return std::ranges::any_of(WrittenTime::kOrders,
                             [&](WrittenTime::Order order) {
                               return AreGaplessInOrder(rows, index, order);
                             });
}

bool ListsThings(const CsvRow& header, const CsvRows& rows) {
  static const std::set<std::string> kThings = absl::StrSplit(
      "name player customer user driver car ev vehicle bus truck plate "
      "charger station session home house household flat apartment building "
      "firm unit device appliance task job auto fahrzeug haus haushalt kunde",
      ' ');
  for (size_t index = 0; index < header.cells.size(); ++index) {
    if (!IsNamedOneOf(kThings, header.cells[index])) continue;
    std::set<std::string> names;
    // Numbers under "home" may as well be its load.
    const auto is_new_name = [&](const CsvRow* row) {
      const std::string& name = row->Cell(index);
      const bool is_count =
          index == 0 && std::ranges::all_of(name, absl::ascii_isdigit);
      return (is_count || !WrittenNumber::Of(name)) &&
             names.insert(name).second;
    };
    if (std::ranges::all_of(rows, is_new_name)) return true;
  }
  return false;
}

const CsvRow* SecondSeries(const CsvRow& header, const CsvRows& rows,
                           size_t index) {
  // Any other label, such as a season's, may name days that follow each other.
  static const std::set<std::string> kSeries = absl::StrSplit(
      "register direction channel series sensor meter entity statistic zone "
      "area region node zähler richtung",
      ' ');
  for (size_t column = 0; column < header.cells.size(); ++column) {
    if (!IsNamedOneOf(kSeries, header.cells[column])) continue;
    CsvRows firsts;
    std::set<std::string> names;
    for (const CsvRow* row : rows) {
      if (names.insert(row->Cell(column)).second) firsts.push_back(row);
    }
    if (firsts.size() > 1 &&
        std::ranges::all_of(firsts, [&](const CsvRow* row) {
          return row->Cell(index) == rows[0]->Cell(index);
        }))
      return firsts[1];
  }
  return nullptr;
}

}  // namespace nashd
