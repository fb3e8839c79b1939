#include "agent/file/table.h"

#include <algorithm>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/types/span.h"
#include "agent/base/text.h"
#include "agent/file/cells.h"
#include "agent/file/decode.h"

namespace nashd {
namespace {

// The header must be among this many rows.
constexpr size_t kMostLeadingRows = 50;

// In lower case, for ASCII and Latin-1.
std::string Folded(const std::string& text) {
  std::string folded = absl::AsciiStrToLower(text);
  for (size_t k = 1; k < folded.size(); ++k) {
    const auto byte = static_cast<unsigned char>(folded[k]);
    if (folded[k - 1] == '\xC3' && byte <= 0x9E && byte != 0x97)
      folded[k] = static_cast<char>(byte + 0x20);
  }
  return folded;
}

// "Home 1 (kWh)" is the column of home1.
std::string Label(const std::string& cell) {
  std::string label = Folded(cell.substr(0, cell.find_first_of("([")));
  std::erase_if(label, [](char c) {
    return absl::ascii_isascii(c) && !absl::ascii_isalnum(c);
  });
  return label;
}

// The cells that match most closely.
std::vector<size_t> ColumnsNamed(const CsvRow& row, const std::string& name) {
  std::vector<size_t> same, folded, labelled;
  for (size_t k = 0; k < row.cells.size(); ++k) {
    const std::string& cell = row.cells[k];
    if (cell == name) same.push_back(k);
    if (Folded(cell) == Folded(name)) folded.push_back(k);
    // A separator means that the row was split at the wrong one.
    if (!Label(name).empty() && Label(cell) == Label(name) &&
        name.find_first_of("([") == std::string::npos &&
        cell.find_first_of(",;\t") == std::string::npos) {
      labelled.push_back(k);
    }
  }
  return !same.empty() ? same : !folded.empty() ? folded : labelled;
}

const std::string& CellOf(const CsvRow& row, size_t column) {
  static const std::string kEmpty;
  return column < row.cells.size() ? row.cells[column] : kEmpty;
}

bool IsMissingValue(const std::string& cell) {
  static const std::set<std::string> kMarks = {
      "na",      "nan", "null",  "none", "nil",
      "missing", "inf", "error", "nv",   "tbd"};
  return cell.starts_with('#') || kMarks.contains(Label(cell));
}

// Words above numbers, with nothing beside them that could be data.
bool IsRowOfUnits(const CsvRow& row, const CsvRow& next) {
  bool has_unit = false;
  for (size_t k = 0; k < row.cells.size(); ++k) {
    const std::string& cell = row.cells[k];
    if (cell.empty() || cell == "-") continue;
    if (IsMissingValue(cell) || WrittenNumber::Of(cell) ||
        std::ranges::count_if(cell, absl::ascii_isdigit) > 1)
      return false;
    has_unit = has_unit || WrittenNumber::Of(CellOf(next, k));
  }
  return has_unit;
}

// Which decimal marks some cells need.
struct Marks {
  void Add(const std::string& cell) {
    const std::optional<WrittenNumber> number = WrittenNumber::Of(cell);
    point = point || (number && !number->with_comma);
    comma = comma || (number && !number->with_point);
  }

  bool point = false, comma = false;
};

// A table as split at one separator, with the header that names a column.
class Sheet {
 public:
  Sheet(const std::string& name, std::vector<CsvRow> rows, char separator)
      : name_(name), rows_(std::move(rows)), separator_(separator) {}

  // The last row that names it before the numbers begin, since a title may too.
  bool FindHeader(const std::string& column) {
    std::optional<size_t> found;
    for (size_t k = 0; k < std::min(rows_.size(), kMostLeadingRows); ++k) {
      if (found && WrittenNumber::Of(CellOf(rows_[k], columns_[0]))) break;
      if (auto columns = ColumnsNamed(rows_[k], column); !columns.empty())
        std::tie(found, columns_) = std::pair(k, std::move(columns));
    }
    header_ = found.value_or(0);
    return found.has_value();
  }

  size_t width() const { return rows_[header_].cells.size(); }
  int header_line() const { return rows_[header_].line; }

  absl::StatusOr<std::vector<double>> Read(const Table::Selection& selection) {
    column_name_ = Printable(selection.column, 80);
    if (columns_.size() > 1)
      return Fault(rows_[header_],
                   "several columns have this name; rename one");
    absl::Span<const CsvRow> data = absl::MakeSpan(rows_).subspan(header_ + 1);
    if (data.size() > 1 && IsRowOfUnits(data[0], data[1]))
      data.remove_prefix(1);
    for (const CsvRow& row : rows_) {
      if (row.has_open_quote) return Fault(row, "a quote is never closed");
    }
    const size_t needed = selection.first_row - 1 + selection.rows.value_or(1);
    if (data.size() < needed) {
      return Fault(rows_.back(), needed, needed > 1 ? " rows are" : " row is",
                   " needed below the header, but there are ", data.size());
    }
    Marks marks = MarksOf(data);
    data = data.subspan(selection.first_row - 1,
                        selection.rows.value_or(data.size()));
    if (data.size() > Table::kMaxRows) {
      return Fault(rows_.back(), "there are more than the limit of ",
                   Table::kMaxRows,
                   " rows; choose some with first_row and rows");
    }
    std::vector<double> values;
    for (const CsvRow& row : data) {
      RETURN_IF_ERROR(CheckShape(row));
      ASSIGN_OR_RETURN(values.emplace_back(), NumberIn(row, marks));
    }
    return values;
  }

 private:
  template <typename... Parts>
  absl::Status Fault(const CsvRow& row, const Parts&... parts) const {
    return BadInput(name_, ":", row.line, ": column '", column_name_,
                    "': ", parts...);
  }

  // As the column shows them, or else the whole table.
  Marks MarksOf(absl::Span<const CsvRow> data) const {
    Marks own, all;
    for (const CsvRow& row : data) own.Add(CellOf(row, columns_[0]));
    if (own.point || own.comma) return own;
    for (const CsvRow& row : data) {
      for (const std::string& cell : row.cells) all.Add(cell);
    }
    if (all.point != all.comma) return all;
    // Where commas separate cells, one inside a cell could be either.
    const bool has_comma = std::ranges::any_of(data, [&](const CsvRow& row) {
      return absl::StrContains(CellOf(row, columns_[0]), ',');
    });
    return {.point = separator_ == ',' && !has_comma};
  }

  absl::Status CheckShape(const CsvRow& row) const {
    const auto filled = [](const CsvRow& of) {
      size_t count = of.cells.size();
      while (count > 0 && of.cells[count - 1].empty()) --count;
      return count;
    };
    if (filled(row) > (separator_ == ',' ? filled(rows_[header_]) : width())) {
      return Fault(row, "this row has more cells than the header",
                   separator_ == ',' ? "; check for a decimal comma" : "");
    }
    static const std::set<std::string> kSummaries = {
        "total", "totals", "sum", "summe", "gesamt", "mean", "average"};
    if (kSummaries.contains(Label(row.cells[0]))) {
      return Fault(row, "'", Printable(row.cells[0], 40),
                   "' looks like a summary; remove that row, or set rows");
    }
    return absl::OkStatus();
  }

  absl::StatusOr<double> NumberIn(const CsvRow& row, Marks marks) const {
    const std::string& cell = CellOf(row, columns_[0]);
    if (cell.empty()) return Fault(row, "the cell is empty");
    const std::string shown = absl::StrCat("'", Printable(cell, 40), "'");
    const std::optional<WrittenNumber> number = WrittenNumber::Of(cell);
    if (!number) return Fault(row, shown, " is not a number");
    if (number->with_point == number->with_comma) return *number->with_point;
    if (marks.point != marks.comma)
      return marks.point ? *number->with_point : *number->with_comma;
    return Fault(
        row, shown, " is ambiguous",
        marks.point
            ? ", since the column has both decimal points and decimal commas"
            : "; drop a thousands separator, or add a 0 to decimals");
  }

  const std::string& name_;
  std::vector<CsvRow> rows_;
  char separator_;
  size_t header_ = 0;
  std::vector<size_t> columns_;
  std::string column_name_;
};

}  // namespace

absl::StatusOr<Table> Table::Parse(std::string bytes, std::string name) {
  Table table;
  table.name_ = std::move(name);
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0"))
    return BadInput(table.name_, ": this is a workbook; save it as CSV");
  absl::StatusOr<std::string> text = DecodeText(std::move(bytes));
  if (!text.ok()) return Within(table.name_, text.status());
  table.text_ = *std::move(text);
  table.separators_ = "\t;,";
  // Excel's way to name the separator.
  if (absl::StartsWithIgnoreCase(table.text_, "sep=") &&
      table.text_.find('\n') == 5) {
    table.separators_ = table.text_.substr(4, 1);
    table.text_.erase(0, 5);
  }
  return table;
}

absl::StatusOr<std::vector<double>> Table::Read(
    const Selection& selection) const {
  // A title may name the column too, so the lowest header wins.
  std::optional<Sheet> best;
  std::vector<std::string> widest;
  for (const char separator : separators_) {
    std::vector<CsvRow> rows = SplitCsv(text_, separator);
    for (size_t k = 0; k < std::min(rows.size(), kMostLeadingRows); ++k) {
      if (rows[k].cells.size() > widest.size() &&
          std::ranges::none_of(rows[k].cells, [](const std::string& cell) {
            return WrittenNumber::Of(cell).has_value();
          }))
        widest = rows[k].cells;
    }
    Sheet sheet(name_, std::move(rows), separator);
    if (sheet.FindHeader(selection.column) &&
        (!best || std::pair(sheet.header_line(), sheet.width()) >
                      std::pair(best->header_line(), best->width()))) {
      best.emplace(std::move(sheet));
    }
  }
  if (best) return best->Read(selection);
  std::erase(widest, "");
  return BadInput(name_, ": no header row has a column '",
                  Printable(selection.column, 80), "'",
                  widest.empty() ? "" : "; there are ",
                  Printable(ShortList(widest), 300),
                  Printable(DidYouMean(selection.column, widest), 120));
}

}  // namespace nashd
