#include "agent/file/other_rows.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "agent/file/written_time.h"

namespace nashd {
namespace {

enum class CellKind { kEmpty, kTime, kNumber, kText };

CellKind KindOf(const std::string& cell) {
  return cell.empty() || cell == "-" ? CellKind::kEmpty
         : WrittenNumber::Of(cell)   ? CellKind::kNumber
         : WrittenTime::IsOne(cell)  ? CellKind::kTime
                                     : CellKind::kText;
}

bool IsMissingValue(const std::string& cell) {
  static const std::set<std::string> kMarks = absl::StrSplit(
      "na nan null none nil missing inf error nv tbd offline unknown "
      "unavailable",
      ' ');
  return cell.starts_with('#') || kMarks.contains(Label(cell));
}

// "(1)", "(2)" and so on, which are no negative numbers.
bool NumbersTheColumns(const CsvRow& row) {
  int count = 0;
  return std::ranges::all_of(row.cells,
                             [&](const std::string& cell) {
                               return cell.empty() ||
                                      cell == absl::StrCat("(", ++count, ")");
                             }) &&
         count > 1;
}

bool IsSummaryWord(const std::string& word) {
  static const std::set<std::string> kWords = absl::StrSplit(
      "total totals grandtotal subtotal sum mean average summe gesamt "
      "gesamtsumme gesamtergebnis ergebnis zwischensumme mittelwert "
      "durchschnitt totaal eindtotaal totale somme moyenne suma summa",
      ' ');
  return kWords.contains(word);
}

bool HasSummaryWord(const std::string& cell) {
  return std::ranges::any_of(WordsOf(cell), IsSummaryWord);
}

// How many values other than 0 the last row is the sum of; 0 if it is none.
int TermsOfSum(const CsvRows& rows, size_t column, DecimalMarks marks) {
  // A sum may be of values that are shown rounded.
  constexpr double kRounding = 2e-3;
  double sum = 0, last = 0, largest = 0;
  int terms = 0;
  for (const CsvRow* row : rows) {
    sum += last;
    largest = std::max(largest, std::abs(last));
    terms += last != 0 ? 1 : 0;
    const auto number = WrittenNumber::Of(row->Cell(column));
    last = number ? marks.ValueOf(*number).value_or(NAN) : NAN;
  }
  if (!(std::abs(sum - last) <= kRounding * std::abs(last))) return 0;
  // Values of both signs come to a small sum by chance.
  return std::abs(last) > largest ? terms : std::min(terms, 1);
}

}  // namespace

bool IsRowOfUnits(const CsvRow& row, const CsvRow& next) {
  if (NumbersTheColumns(row)) return true;
  std::set<std::string> above_numbers;
  bool has_unit = false, has_dash = false, lacks_time = false;
  for (size_t k = 0; k < row.cells.size(); ++k) {
    const std::string& cell = row.cells[k];
    const CellKind kind = KindOf(cell), below = KindOf(next.Cell(k));
    lacks_time |= below == CellKind::kTime;
    if (cell == "-" && below == CellKind::kNumber) has_dash = true;
    if (kind == CellKind::kEmpty) continue;
    if (kind != CellKind::kText || IsMissingValue(cell) ||
        std::ranges::count_if(cell, absl::ascii_isdigit) > 1)
      return false;
    if (below != CellKind::kNumber) continue;
    above_numbers.insert(cell);
    has_unit |= IsUnit(cell) || cell.starts_with('[') || cell.starts_with('(');
  }
  // Any other word may be a value, unless more shows that it is not.
  return has_unit || (has_dash && lacks_time) ||
         above_numbers.size() > (lacks_time ? 0 : 1);
}

std::optional<std::string> SummaryLabel(const CsvRows& rows, size_t k) {
  const CsvRow& row = *rows[k];
  const std::string &label = row.cells[0], &first = rows[0]->cells[0];
  // A sensor may well be called so, in every row.
  if (IsSummaryWord(Label(label)) &&
      std::ranges::any_of(
          rows, [&](const CsvRow* other) { return other->cells[0] != label; }))
    return label;
  const bool is_last = k + 1 == rows.size();
  if (KindOf(first) == CellKind::kTime && KindOf(label) == CellKind::kText &&
      (HasSummaryWord(label) ||
       (is_last && std::ranges::none_of(label, absl::ascii_isdigit))))
    return label;
  if (!is_last || KindOf(label) == KindOf(first)) return std::nullopt;
  const auto cell = std::ranges::find_if(row.cells, HasSummaryWord);
  return cell == row.cells.end() ? std::nullopt : std::optional(*cell);
}

bool EndsInSum(const CsvRows& rows, size_t column, DecimalMarks marks) {
  // Fewer add up to the next value too often, as in 1, 2, 3.
  constexpr int kLeastTermsWithoutLabels = 3;
  const int terms = rows.size() > 2 ? TermsOfSum(rows, column, marks) : 0;
  if (terms == 0) return false;
  const CsvRow &last = *rows.back(), &before = *rows[rows.size() - 2];
  for (size_t k = 0; k < before.cells.size(); ++k) {
    const CellKind kind = KindOf(before.cells[k]);
    if (kind != CellKind::kEmpty && TermsOfSum(rows, k, marks) == 0)
      return KindOf(last.Cell(k)) != kind ||
             (HasSummaryWord(last.Cell(k)) && !HasSummaryWord(before.cells[k]));
  }
  return terms >= kLeastTermsWithoutLabels;
}

}  // namespace nashd
