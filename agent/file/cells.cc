#include "agent/file/cells.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"

namespace nashd {
namespace {

bool AreDigits(absl::string_view text) {
  return std::ranges::all_of(text, absl::ascii_isdigit);
}

std::optional<double> ReadWithMark(absl::string_view text, char mark) {
  const size_t sign = absl::StartsWith(text, "-") ? 1 : 0;
  const size_t exponent = std::min(text.find_first_of("eE"), text.size());
  const size_t decimals = std::min(text.find(mark), exponent);
  const std::vector<absl::string_view> groups =
      absl::StrSplit(text.substr(sign, decimals - std::min(sign, decimals)),
                     absl::ByAnyChar(mark == '.' ? ", '" : ". '"));
  std::string plain(text.substr(0, sign));
  for (size_t k = 0; k < groups.size(); ++k) {
    const bool is_grouped = k > 0
                                ? groups[k].size() == 3
                                : !groups[0].empty() && groups[0].size() <= 3 &&
                                      groups[0][0] != '0';
    if (!AreDigits(groups[k]) || (groups.size() > 1 && !is_grouped))
      return std::nullopt;
    absl::StrAppend(&plain, groups[k]);
  }
  if (decimals < exponent) {
    const absl::string_view fraction =
        text.substr(decimals + 1, exponent - decimals - 1);
    if (!AreDigits(fraction)) return std::nullopt;
    absl::StrAppend(&plain, ".", fraction);
  }
  if (groups.size() > 1 && exponent < text.size()) return std::nullopt;
  absl::StrAppend(&plain, text.substr(exponent));
  double value = 0;
  return absl::SimpleAtod(plain, &value) && std::isfinite(value)
             ? std::optional(value)
             : std::nullopt;
}

}  // namespace

std::vector<CsvRow> SplitCsv(absl::string_view text, char separator) {
  std::vector<CsvRow> rows;
  CsvRow row{1, {""}};
  const auto end_row = [&](int next_line) {
    for (std::string& cell : row.cells) absl::StripAsciiWhitespace(&cell);
    if (!std::ranges::all_of(row.cells, &std::string::empty))
      rows.push_back(std::move(row));
    row = {next_line, {""}};
  };
  int line = 1;
  bool is_blank = true;
  for (size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\n') ++line;
    if (row.has_open_quote) {
      const bool is_doubled = c == '"' && text.substr(at + 1, 1) == "\"";
      if (c != '"' || is_doubled) row.cells.back() += c;
      if (is_doubled) ++at;
      row.has_open_quote = c != '"' || is_doubled;
    } else if (c == '\n' || c == separator) {
      c == '\n' ? end_row(line) : void(row.cells.emplace_back());
      is_blank = true;
    } else {
      row.has_open_quote = c == '"' && is_blank;
      if (!row.has_open_quote) row.cells.back() += c;
      is_blank = is_blank && absl::ascii_isspace(c);
    }
  }
  end_row(line);
  return rows;
}

std::optional<WrittenNumber> WrittenNumber::Of(const std::string& cell) {
  const std::string text =
      absl::StrReplaceAll(cell.starts_with('+') ? cell.substr(1) : cell,
                          {{"\u2212", "-"}, {"\u202F", " "}, {"\u2019", "'"}});
  const WrittenNumber number{ReadWithMark(text, '.'), ReadWithMark(text, ',')};
  return number.with_point || number.with_comma ? std::optional(number)
                                                : std::nullopt;
}

}  // namespace nashd
