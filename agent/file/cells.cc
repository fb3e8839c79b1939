#include "agent/file/cells.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"

namespace nashd {

const std::string& CsvRow::Cell(size_t column) const {
  static const std::string kEmpty;
  return column < cells.size() ? cells[column] : kEmpty;
}

size_t CsvRow::Filled() const {
  size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

std::vector<CsvRow> SplitCsv(absl::string_view text, char separator) {
  std::vector<CsvRow> rows;
  CsvRow row{1, {""}};
  bool has_quotes = false;
  const auto end_row = [&](int next_line) {
    for (std::string& cell : row.cells) absl::StripAsciiWhitespace(&cell);
    if (row.Filled() > 0) {
      rows.push_back(std::exchange(row, {}));
    } else {
      ++row.empty_rows_above;
      row.follows_quoted_nothing |= has_quotes;
    }
    row.line = next_line;
    row.cells = {""};
    has_quotes = false;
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
      has_quotes |= row.has_open_quote;
      if (!row.has_open_quote) row.cells.back() += c;
      is_blank = is_blank && absl::ascii_isspace(c);
    }
  }
  end_row(line);
  return rows;
}

std::string Folded(absl::string_view text) {
  std::string folded = absl::AsciiStrToLower(text);
  for (size_t k = 1; k < folded.size(); ++k) {
    const auto byte = static_cast<unsigned char>(folded[k]);
    if (folded[k - 1] == '\xC3' && byte <= 0x9E && byte != 0x97)
      folded[k] = static_cast<char>(byte + 0x20);
  }
  return folded;
}

std::string Label(absl::string_view cell) {
  std::string label = Folded(cell.substr(0, cell.find_first_of("([")));
  std::erase_if(label, [](char c) {
    return absl::ascii_isascii(c) && !absl::ascii_isalnum(c);
  });
  return label;
}

std::vector<std::string> WordsOf(absl::string_view cell) {
  std::string text = Folded(cell);
  std::ranges::replace_if(
      text,
      [](char c) { return absl::ascii_isascii(c) && !absl::ascii_isalpha(c); },
      ' ');
  return absl::StrSplit(text, ' ', absl::SkipEmpty());
}

}  // namespace nashd
