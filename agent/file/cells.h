#ifndef AGENT_FILE_CELLS_H_
#define AGENT_FILE_CELLS_H_

#include <string>
#include <vector>

#include "absl/strings/string_view.h"

// The cells of a CSV file.
namespace nashd {

struct CsvRow {
  // Empty beyond the last.
  const std::string& Cell(size_t column) const;
  // Without the empty cells at its end.
  size_t Filled() const;

  int line = 0;
  // Without quotes or the space around them.
  std::vector<std::string> cells;
  bool has_open_quote = false;
  // How many rows with nothing in them come just before it, and whether one of
  // those was written as "".
  int empty_rows_above = 0;
  bool follows_quoted_nothing = false;
};
using CsvRows = std::vector<const CsvRow*>;

// Leaves out the rows that have nothing in any cell.
std::vector<CsvRow> SplitCsv(absl::string_view text, char separator);

// In lower case, for ASCII and Latin-1.
std::string Folded(absl::string_view text);
// Also without punctuation, and without what follows a bracket: "Home 1 (kWh)"
// is home1.
std::string Label(absl::string_view cell);
// Its runs of letters, folded.
std::vector<std::string> WordsOf(absl::string_view cell);

}  // namespace nashd

#endif  // AGENT_FILE_CELLS_H_
