#include "agent/file/table.h"

#include <algorithm>
#include <set>

#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "agent/base/text.h"
#include "agent/file/cells.h"
#include "agent/file/decode.h"
#include "agent/file/other_rows.h"
#include "agent/file/time_columns.h"
#include "agent/file/written_time.h"

namespace nashd {
namespace {

// The header must be among this many rows.
constexpr size_t kMostLeadingRows = 50;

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

// A table as split at one separator, with the header that names a column.
class Sheet {
 public:
  Sheet(const std::string& name, std::vector<CsvRow> rows, char separator)
      : name_(name), rows_(std::move(rows)), separator_(separator) {}

  // The last row that names it before the numbers begin, since a title may too.
  bool FindHeader(const std::string& name) {
    std::optional<size_t> found;
    for (size_t k = 0; k < std::min(rows_.size(), kMostLeadingRows); ++k) {
      if (found && WrittenNumber::Of(rows_[k].Cell(column()))) break;
      if (auto columns = ColumnsNamed(rows_[k], name); !columns.empty())
        std::tie(found, columns_) = std::pair(k, std::move(columns));
    }
    header_ = found.value_or(0);
    return found.has_value();
  }

  size_t width() const { return header().cells.size(); }
  int header_line() const { return header().line; }

  absl::StatusOr<std::vector<double>> Read(const Table::Selection& selection) {
    column_name_ = Printable(selection.column, 80);
    if (columns_.size() > 1)
      return Fault(header(), "several columns have this name; rename one");
    for (const CsvRow& row : rows_) {
      if (row.has_open_quote) return Fault(row, "a quote is never closed");
    }
    CsvRows data = RowsOfData();
    const DecimalMarks marks =
        selection.decimal
            ? DecimalMarks{*selection.decimal == '.', *selection.decimal == ','}
            : MarksOf(data);
    for (const auto& [column, wanted] : selection.where)
      RETURN_IF_ERROR(KeepMatches(column, wanted, data));
    ASSIGN_OR_RETURN(const CsvRows used, RowsInUse(data, selection));
    std::vector<double> values;
    for (size_t k = 0; k < used.size(); ++k) {
      RETURN_IF_ERROR(CheckShape(used, k));
      ASSIGN_OR_RETURN(values.emplace_back(),
                       NumberIn(*used[k], *used[0], marks));
    }
    if (!selection.rows && EndsInSum(data, column(), marks)) {
      return Fault(*data.back(), Shown(*data.back()),
                   " is the sum of the rows above it; remove that row, or set "
                   "rows: ",
                   used.size() - 1, ", or ", used.size(), " if that is chance");
    }
    if (selection.ignores_times) return values;
    if (const auto fault = FindTimeFault(header(), used, column()))
      return Fault(*fault->row, fault->cause);
    return values;
  }

 private:
  const CsvRow& header() const { return rows_[header_]; }
  size_t column() const { return columns_[0]; }
  std::string Shown(const CsvRow& row) const {
    return absl::StrCat("'", Printable(row.Cell(column()), 40), "'");
  }
  template <typename... Parts>
  absl::Status Fault(const CsvRow& row, const Parts&... parts) const {
    return BadInput(name_, ":", row.line, ": column '", column_name_,
                    "': ", parts...);
  }

  CsvRows RowsOfData() const {
    CsvRows data;
    for (size_t k = header_ + 1; k < rows_.size(); ++k)
      data.push_back(&rows_[k]);
    if (data.size() > 1 && IsRowOfUnits(*data[0], *data[1]))
      data.erase(data.begin());
    return data;
  }

  absl::Status KeepMatches(const std::string& name,
                           const std::vector<std::string>& wanted,
                           CsvRows& data) const {
    const std::vector<size_t> found = ColumnsNamed(header(), name);
    if (found.size() != 1) {
      return Fault(header(), "where: ", found.empty() ? "no" : "more than one",
                   " column is named '", Printable(name, 80), "'; there are ",
                   Printable(ShortList(header().cells), 300));
    }
    std::set<std::string> others;
    CsvRows matches;
    for (const CsvRow* row : data) {
      const std::string& cell = row->Cell(found[0]);
      if (std::ranges::count(wanted, Folded(cell), Folded) > 0) {
        matches.push_back(row);
      } else if (cell.empty() && row != data.back() && !matches.empty() &&
                 matches.back() + 1 == row) {
        // A pivot table names only the first row of each group.
        return Fault(*row, "where: the cell under '", Printable(name, 80),
                     "' is empty, and may mean the value above it; fill it");
      } else {
        others.insert(cell);
      }
    }
    data = std::move(matches);
    if (!data.empty()) return absl::OkStatus();
    return Fault(header(), "where: no row has ",
                 Printable(absl::StrJoin(wanted, " or "), 80), " under '",
                 Printable(name, 80), "'; there are ",
                 Printable(ShortList({others.begin(), others.end()}), 300));
  }

  absl::StatusOr<CsvRows> RowsInUse(CsvRows data,
                                    const Table::Selection& selection) const {
    const size_t skipped = selection.first_row - 1,
                 needed = skipped + selection.rows.value_or(1);
    if (data.size() < needed) {
      return Fault(rows_.back(), needed, needed > 1 ? " rows are" : " row is",
                   " needed below the header, but there are ", data.size(),
                   selection.where.empty() ? "" : " that match 'where'");
    }
    if (selection.rows) data.resize(needed);
    if (header().Filled() == 1) RETURN_IF_ERROR(CheckNoneIsEmpty(data));
    data.erase(data.begin(), data.begin() + skipped);
    if (data.size() <= Table::kMaxRows) return data;
    return Fault(rows_.back(), "there are more than the limit of ",
                 Table::kMaxRows, " rows; choose some with first_row and rows");
  }

  // In a table of one column, an empty row is an empty cell, unless all rows
  // are spaced out alike.
  absl::Status CheckNoneIsEmpty(const CsvRows& data) const {
    const int spacing =
        std::ranges::min(data, {}, &CsvRow::empty_rows_above)->empty_rows_above;
    for (const CsvRow* row : data) {
      if (row->follows_quoted_nothing ||
          (row != data[0] && row->empty_rows_above > spacing))
        return Fault({.line = row->line - 1},
                     "the cell is empty; fill it, or remove the line if no "
                     "value is missing");
    }
    return absl::OkStatus();
  }

  // As the column shows them, or else the table's other plain numbers.
  DecimalMarks MarksOf(const CsvRows& data) const {
    DecimalMarks own, all;
    for (const CsvRow* row : data) {
      if (const auto number = WrittenNumber::Of(row->Cell(column())))
        own.Add(*number);
    }
    if (own.point || own.comma) return own;
    for (size_t k = 0; k < width(); ++k) {
      // 24.12 is a date there, and 18.30 a time.
      if (NamesTime(header().cells[k])) continue;
      for (const CsvRow* row : data) {
        if (const auto number = WrittenNumber::Of(row->Cell(k));
            number && !WrittenTime::IsOne(row->Cell(k)))
          all.Add(*number);
      }
    }
    if (all.point != all.comma) return all;
    // Where commas separate cells, one inside a cell could be either.
    const bool has_comma = std::ranges::any_of(data, [&](const CsvRow* row) {
      return absl::StrContains(row->Cell(column()), ',');
    });
    return {.point = separator_ == ',' && !has_comma};
  }

  absl::Status CheckShape(const CsvRows& rows, size_t k) const {
    const CsvRow& row = *rows[k];
    if (row.Filled() > (separator_ == ',' ? header().Filled() : width())) {
      return Fault(row, "this row has more cells than the header",
                   separator_ == ',' ? "; check for a decimal comma" : "");
    }
    if (const auto label = SummaryLabel(rows, k)) {
      return Fault(row, "'", Printable(*label, 40),
                   "' looks like a summary; remove that row, or set rows",
                   k > 0 ? absl::StrCat(": ", k) : "");
    }
    return absl::OkStatus();
  }

  // `first` has been read already, or is the same row.
  absl::StatusOr<double> NumberIn(const CsvRow& row, const CsvRow& first,
                                  DecimalMarks marks) const {
    const std::string& cell = row.Cell(column());
    if (cell.empty()) return Fault(row, "the cell is empty");
    const std::optional<WrittenNumber> number = WrittenNumber::Of(cell);
    if (!number) return Fault(row, Shown(row), " is not a number");
    if (number->unit != WrittenNumber::Of(first.Cell(column()))->unit) {
      return Fault(row, Shown(row), " and ", Shown(first), " in line ",
                   first.line,
                   " differ in their unit; give all the same, or none");
    }
    if (const std::optional<double> value = marks.ValueOf(*number))
      return *value;
    if (marks.point != marks.comma)
      return Fault(row, Shown(row),
                   " is not a number with the mark that 'decimal' names");
    if (marks.point) {
      return Fault(row, Shown(row),
                   " is ambiguous, since the column has both decimal points "
                   "and decimal commas");
    }
    return Fault(
        row, Shown(row),
        R"( is ambiguous; name the mark with decimal: "," or decimal: ".")",
        number->with_comma && number->with_point
            ? absl::StrCat(", for ", *number->with_comma, " or ",
                           *number->with_point)
            : "");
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
