#ifndef AGENT_FILE_OTHER_ROWS_H_
#define AGENT_FILE_OTHER_ROWS_H_

#include <optional>
#include <string>

#include "agent/file/cells.h"
#include "agent/file/written_number.h"

// Tells a table's rows of units and of totals from its data.
namespace nashd {

// Whether `row`, which is just below the header, holds no data in any column.
bool IsRowOfUnits(const CsvRow& row, const CsvRow& next);

// The cell that calls row `k` a summary of the others, if one does.
std::optional<std::string> SummaryLabel(const CsvRows& rows, size_t k);

// Whether the last row holds the sum of `column`, and nothing else in it says
// that it is data.
bool EndsInSum(const CsvRows& rows, size_t column, DecimalMarks marks);

}  // namespace nashd

#endif  // AGENT_FILE_OTHER_ROWS_H_
