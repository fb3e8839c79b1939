#ifndef AGENT_FILE_CELLS_H_
#define AGENT_FILE_CELLS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

// The cells of a CSV file, and the numbers in them.
namespace nashd {

struct CsvRow {
  int line = 0;
  // Without quotes or the space around them.
  std::vector<std::string> cells;
  bool has_open_quote = false;
};

// Leaves out the rows that have nothing in any cell.
std::vector<CsvRow> SplitCsv(absl::string_view text, char separator);

// A number as it may be written, with either decimal mark.
struct WrittenNumber {
  // Nothing if the cell is no number with either.
  static std::optional<WrittenNumber> Of(const std::string& cell);

  // Its value with each mark, if it is a number with that. The other mark may
  // group thousands.
  std::optional<double> with_point, with_comma;
};

}  // namespace nashd

#endif  // AGENT_FILE_CELLS_H_
